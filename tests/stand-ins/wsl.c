// Preloaded, this shows the two signs by which ILGPU knows the Windows Subsystem for Linux:
// the kernel's version, and the folder of its drivers.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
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

static const char *existing(const char *path) { return strcmp(path, "/usr/lib/wsl/lib") == 0 ? "/" : path; }

int stat64(const char *path, struct stat64 *status) { return fstatat64(AT_FDCWD, existing(path), status, 0); }

// What a program built for a C library before 2.33 calls instead.
int __xstat64(int version, const char *path, struct stat64 *status) { return stat64(path, status); }
