using GpuSelective.Kernels.Devices;
using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Kernels;

/// <summary>Where kernels run. One instance can serve any number of analyses at once.</summary>
public sealed class ComputeDevice : IDisposable
{
    /// <summary>Null unless the device is chosen for each piece of work.</summary>
    private readonly BreakEven? _breakEven;

    private readonly VectorBackend _processor = VectorBackend.Widest;

    internal ComputeDevice(VectorBackend processor) => _processor = processor;

    internal ComputeDevice(Card card, BreakEven? breakEven = null)
    {
        Card = card;
        _breakEven = breakEven;
    }

    /// <summary>The processor's vector unit, which needs no opening or disposing.</summary>
    public static ComputeDevice Cpu { get; } = new(VectorBackend.Widest);

    /// <summary>
    /// The back end in use; never <see cref="DeviceKind.Auto"/>, which is the CPU until some work is
    /// worth a card, and while that card has a fault.
    /// </summary>
    public DeviceKind Kind => InUse?.Kind ?? DeviceKind.Cpu;

    /// <summary>The hardware, in words.</summary>
    public string Description => InUse?.Description ?? _processor.Description;

    internal Card? Card { get; }

    internal bool IsAuto => _breakEven is not null;

    /// <summary>Whether work should come in launches of thousands of chains.</summary>
    internal bool IsWide => Card is not null && !IsAuto;

    /// <summary>Under auto this is the processor, and work reaches a card through <see cref="For"/>.</summary>
    internal IBackend Backend => IsWide ? Card! : _processor;

    private Card? InUse => IsAuto && Card!.Fault is not null ? null : Card;

    /// <summary>
    /// Opens a device. <see cref="DeviceKind.Auto"/> opens nothing until some work is worth it. On a
    /// GPU each kernel is compiled, and must pass a known-answer test, when it is first used.
    /// </summary>
    /// <param name="kind">The back end wanted.</param>
    /// <param name="warn">Told when work that was meant for a GPU is done on the CPU.</param>
    /// <exception cref="DeviceUnavailableException">The back end named cannot be used.</exception>
    public static ComputeDevice Open(DeviceKind kind, Action<string>? warn = null) =>
        Open(new CardChoice(kind), warn);

    /// <summary>The same, for one of several cards.</summary>
    /// <param name="kind">The back end wanted.</param>
    /// <param name="card">Counted from 0, in the driver's order.</param>
    /// <param name="warn">Told when work that was meant for a GPU is done on the CPU.</param>
    /// <exception cref="DeviceUnavailableException">The card named cannot be used.</exception>
    public static ComputeDevice OpenCard(DeviceKind kind, int card, Action<string>? warn = null) =>
        Open(new CardChoice(kind, card), warn);

    /// <summary>How many usable cards a back end has, which <see cref="OpenCard"/> can name.</summary>
    public static int CountCards(DeviceKind kind) => Cards.Count(kind);

    /// <summary>Tries a card that had a fault again, if that is due, and says how it stands.</summary>
    public DeviceHealth CheckHealth()
    {
        Card?.Recover();
        bool faulty = Card?.Fault is not null;
        return new DeviceHealth(faulty, faulty && !IsAuto, Card?.Faults ?? 0, Card?.LastFault);
    }

    /// <summary>The device of one analysis. Under auto it is the card only if that analysis used it.</summary>
    public (DeviceKind Kind, string Description) UsedFor(WorkLedger ledger)
    {
        if (ledger.Work.FirstOrDefault(work => work.Device != DeviceKind.Cpu) is { } onCard)
            return (onCard.Device, Card!.Description!);
        ComputeDevice named = IsAuto ? Cpu : this;
        return (named.Kind, named.Description);
    }

    /// <summary>Runs every kernel on small problems whose answers are known in closed form.</summary>
    /// <exception cref="DeviceUnavailableException">An answer is wrong.</exception>
    public void Verify() => KnownAnswerTest.Run(Backend);

    /// <summary>Releases a GPU's context and compiled kernels.</summary>
    public void Dispose() => Card?.Dispose();

    internal static ComputeDevice Open(CardChoice choice, Action<string>? warn)
    {
        if (choice.Kind == DeviceKind.Cpu)
            return Cpu;
        if (choice.Kind == DeviceKind.Auto)
        {
            IDriver? First() => FirstUsable(Drivers.WithGpu(), choice.Number, OpenDriver);
            return new ComputeDevice(
                new Card(First, optional: true, warn),
                BreakEven.OfThisMachine()
            );
        }

        var card = new Card(() => OpenDriver(choice), optional: false, warn);
        card.Open();
        return new ComputeDevice(card);
    }

    /// <summary>Null if there is nothing to try.</summary>
    internal static IDriver? FirstUsable(
        IEnumerable<DeviceKind> kinds,
        int? number,
        Func<CardChoice, IDriver> open
    )
    {
        List<string> reasons = [];
        foreach (DeviceKind kind in kinds)
        {
            try
            {
                return open(new CardChoice(kind, number, OnlyGpus: true));
            }
            catch (DeviceUnavailableException error)
            {
                reasons.Add(error.Message);
            }
        }

        return reasons.Count == 0
            ? null
            : throw new DeviceUnavailableException(string.Join("; ", reasons));
    }

    /// <summary>The device for one piece of work. It is not to be disposed.</summary>
    /// <param name="work">Its size.</param>
    /// <param name="ledger">Told if the card fails.</param>
    internal ComputeDevice For<TKernel>(WorkSize work, WorkLedger? ledger)
        where TKernel : struct, IChainKernel
    {
        if (_breakEven is null)
            return this;
        bool worthIt = _breakEven.IsPassed(work, Card!.HasChecked<TKernel>);
        return worthIt && Card.Prepare<TKernel>(ledger) ? new ComputeDevice(Card) : Cpu;
    }

    // Not inlined, so that a run on the CPU never loads ILGPU.
    [MethodImpl(NoInlining)]
    private static IDriver OpenDriver(CardChoice choice) => IlgpuDriver.Open(choice);
}
