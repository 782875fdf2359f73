// Preloaded, this makes /proc/version read as on the Windows Subsystem for Linux.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdarg.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int open64(const char *path, int flags, ...) {
    if (strcmp(path, "/proc/version") == 0) {
        static const char version[] = "Linux version 5.15.167.4-microsoft-standard-WSL2\n";
        int file = memfd_create("version", 0);
        return pwrite(file, version, sizeof version - 1, 0) < 0 ? -1 : file;
    }

    va_list rest;
    va_start(rest, flags);
    int mode = va_arg(rest, int);
    va_end(rest);
    int (*next)(const char *, int, ...) = dlsym(RTLD_NEXT, "open64");
    return next(path, flags, mode);
}
