// A stand-in for NVIDIA's driver, with the calls that ILGPU makes. PTX is translated to C by ptx.py and
// run one thread after another. It shows what a launch computes and how the host behaves, and nothing
// about speed. README.md lists the variables that inject faults.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "stand-in.h"

enum Status {
    SUCCESS = 0,
    INVALID_VALUE = 1,
    OUT_OF_MEMORY = 2,
    INVALID_CONTEXT = 201,
    INVALID_PTX = 218,
    LAUNCH_TIMEOUT = 702,
    DRIVER_MISMATCH = 803,
};

typedef struct {
    // Once a launch has timed out, every later call in its context fails alike.
    enum Status broken;
} Context;

typedef struct {
    void (*run_thread)(const char *parameters, int block, int block_size, int thread);
} Module;

// Stands before each buffer, so that the buffer can be unmapped.
typedef struct {
    void *mapping;
    size_t length;
} Allocation;

static __thread Context *current;

// The card and the driver that this thread sees. While it has a path, PTX is saved there and not compiled.
static __thread int capability = 86;
static __thread int driver_version = 12020;
static __thread char capture[4096];

void stand_in_capture(int card, int driver, const char *path) {
    capability = card;
    driver_version = driver;
    snprintf(capture, sizeof capture, "%s", path);
}

// As in the real driver, a thread must make a context current before it uses it.
#define REQUIRE_CONTEXT                                  \
    if (!current || current->broken)                     \
        return current ? current->broken : INVALID_CONTEXT

// Devices ---------------------------------------------------------------------------------------

int cuInit(unsigned flags) { return has_fault("start") ? DRIVER_MISMATCH : SUCCESS; }

int cuGetErrorString(enum Status status, const char **text) {
    switch (status) {
    case OUT_OF_MEMORY: *text = "out of memory"; break;
    case INVALID_PTX: *text = "a PTX JIT compilation failed"; break;
    case LAUNCH_TIMEOUT: *text = "the launch timed out and was terminated"; break;
    case DRIVER_MISMATCH: *text = "system has unsupported display driver"; break;
    default: *text = "invalid argument or context";
    }
    return SUCCESS;
}

int cuDriverGetVersion(int *version) {
    *version = driver_version;
    return SUCCESS;
}

int cuDeviceGetCount(int *count) {
    *count = setting("STAND_IN_CARDS", 1);
    return SUCCESS;
}

int cuDeviceGet(int *device, int number) {
    *device = number;
    return SUCCESS;
}

int cuDeviceGetName(char *name, int room, int device) {
    snprintf(name, room, "Stand-in %d", device);
    return SUCCESS;
}

// Later cards have less memory and more multiprocessors.
int cuDeviceTotalMem_v2(size_t *bytes, int device) {
    *bytes = ((size_t)setting("STAND_IN_MEGABYTES", 8192) << 20) / (device + 1);
    return SUCCESS;
}

int cuDeviceGetAttribute(int *value, int attribute, int device) {
    enum {
        THREADS_IN_BLOCK = 1, BLOCK_X = 2, GRID_X = 5, SHARED_BYTES = 8, WARP = 10,
        MULTIPROCESSORS = 16, THREADS_IN_MULTIPROCESSOR = 39, MAJOR = 75, MINOR = 76,
    };
    switch (attribute) {
    case THREADS_IN_BLOCK: case BLOCK_X: case THREADS_IN_MULTIPROCESSOR: *value = 1024; break;
    case GRID_X: *value = INT32_MAX; break;
    case SHARED_BYTES: *value = 48 << 10; break;
    case WARP: *value = 32; break;
    case MULTIPROCESSORS: *value = 20 * (device + 1); break;
    case MAJOR: *value = capability / 10; break;
    case MINOR: *value = capability % 10; break;
    default: *value = 1;
    }
    return SUCCESS;
}

// Contexts --------------------------------------------------------------------------------------

int cuCtxCreate_v2(Context **context, unsigned flags, int device) {
    record("open %d", device);
    current = *context = calloc(1, sizeof(Context));
    return SUCCESS;
}

// Its storage stays, so that a later use is an error and not a crash.
int cuCtxDestroy_v2(Context *context) {
    record("close");
    context->broken = INVALID_CONTEXT;
    return SUCCESS;
}

int cuCtxSetCurrent(Context *context) {
    current = context;
    return SUCCESS;
}

int cuCtxSynchronize(void) {
    REQUIRE_CONTEXT;
    return SUCCESS;
}

int cuStreamSynchronize(void *stream) { return cuCtxSynchronize(); }

int cuCtxGetCacheConfig(int *configuration) {
    *configuration = 0;
    return cuCtxSynchronize();
}

int cuCtxGetSharedMemConfig(int *configuration) { return cuCtxGetCacheConfig(configuration); }

// Memory ----------------------------------------------------------------------------------------

// A buffer starts full of NaN and ends at a page that cannot be touched.
int cuMemAlloc_v2(char **buffer, size_t bytes) {
    REQUIRE_CONTEXT;
    if (has_fault("memory"))
        return OUT_OF_MEMORY;

    size_t page = sysconf(_SC_PAGESIZE);
    size_t usable = (sizeof(Allocation) + bytes + page - 1) / page * page;
    char *mapping = mmap(NULL, usable + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        return OUT_OF_MEMORY;

    mprotect(mapping + usable, page, PROT_NONE);
    *buffer = memset(mapping + usable - bytes, 0xff, bytes);
    memcpy(*buffer - sizeof(Allocation), &(Allocation){mapping, usable + page}, sizeof(Allocation));
    record("allocate %zu", bytes);
    return SUCCESS;
}

int cuMemFree_v2(char *buffer) {
    REQUIRE_CONTEXT;
    if (!buffer)
        return SUCCESS;

    Allocation allocation;
    memcpy(&allocation, buffer - sizeof(Allocation), sizeof(Allocation));
    return munmap(allocation.mapping, allocation.length) ? INVALID_VALUE : SUCCESS;
}

int cuMemcpyAsync(void *target, const void *source, size_t bytes, void *stream) {
    REQUIRE_CONTEXT;
    memcpy(target, source, bytes);
    return SUCCESS;
}

// Kernels ---------------------------------------------------------------------------------------

// The script prints the path of the library that it made of the PTX.
static void *translate(const char *ptx) {
    char source[] = "/tmp/stand-in-XXXXXX";
    FILE *file = fdopen(mkstemp(source), "w");
    fputs(ptx, file);
    fclose(file);

    char command[4096];
    char library[4096] = "";
    snprintf(command, sizeof command, "python3 '%s' '%s' < %s", TRANSLATOR, CACHE, source);
    FILE *script = popen(command, "r");
    int printed = fgets(library, sizeof library, script) != NULL;
    pclose(script);
    unlink(source);
    return printed ? dlopen(library, RTLD_NOW) : NULL;
}

int cuModuleLoadDataEx(Module **module, const char *ptx, unsigned count, int *options, void **values) {
    enum { ERROR_LOG = 5 };
    REQUIRE_CONTEXT;
    record("compile");
    if (*capture) {
        FILE *file = fopen(capture, "w");
        fputs(ptx, file);
        fclose(file);
        return INVALID_PTX;
    }

    void *library = has_fault("compile") ? NULL : translate(ptx);
    if (!library) {
        for (unsigned i = 0; i < count; i++) {
            if (options[i] == ERROR_LOG)
                strcpy(values[i], "ptxas fatal: the stand-in's log");
        }
        return INVALID_PTX;
    }

    *module = malloc(sizeof(Module));
    (*module)->run_thread = dlsym(library, "run_thread");
    return SUCCESS;
}

int cuModuleGetFunction(Module **function, Module *module, const char *name) {
    *function = module;
    return cuCtxSynchronize();
}

int cuModuleUnload(Module *module) {
    free(module);
    return cuCtxSynchronize();
}

// ILGPU passes the parameters as one buffer, which starts with the number of threads.
int cuLaunchKernel(Module *function, unsigned blocks, unsigned grid_y, unsigned grid_z,
                   unsigned block_size, unsigned block_y, unsigned block_z, unsigned shared_bytes,
                   void *stream, void **arguments, void **extra) {
    REQUIRE_CONTEXT;
    const char *parameters = extra[1];
    record("launch %d %u", *(const int *)parameters, block_size);
    launches++;

    // A launch is asynchronous, so its failure shows only in the next call.
    if (has_fault("timeout"))
        current->broken = LAUNCH_TIMEOUT;
    if (current->broken || has_fault("wrong"))
        return SUCCESS;

    for (unsigned block = 0; block < blocks; block++) {
        for (unsigned thread = 0; thread < block_size; thread++)
            function->run_thread(parameters, block, block_size, thread);
    }
    return SUCCESS;
}
