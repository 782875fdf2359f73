// Fixtures share nothing, and most of their tests use one thread.
[assembly: Parallelizable(ParallelScope.Fixtures)]
[assembly: LevelOfParallelism(2)]
