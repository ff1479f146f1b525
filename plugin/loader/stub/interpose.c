/*
 * The functions that the stub replaces under LD_PRELOAD. No message is judged differently
 * without them, and `-Dinterpose=false` leaves them out.
 */
#include "stub.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef int key_generator(const void *hash_oid, unsigned oid_len, const unsigned char *passphrase,
                          size_t len, unsigned char *key, size_t *key_len);
USMKIT_EXPORT key_generator generate_Ku;

/* For speed: clients derive their keys before any hook of ours runs. */
int generate_Ku(const void *hash_oid, unsigned oid_len, const unsigned char *passphrase, size_t len,
                unsigned char *key, size_t *key_len)
{
    __typeof__(usmkit_generate_ku) *ours =
        (__typeof__(ours))stub_module_function("usmkit_generate_ku");
    if (ours && ours(hash_oid, oid_len, passphrase, len, key, key_len))
        return 0;
    stub_check_for_unseen_library();

    /* RTLD_NEXT misses a library that came with RTLD_LOCAL. Any version gives the same key. */
    loaded_file library;
    loaded_pointer stock = {dlsym(RTLD_NEXT, "generate_Ku")};
    if (!stock.object && loaded_file_defining("generate_Ku", "init_usmkit", &library))
        stock = loaded_symbol(&library, "generate_Ku");
    return stock.object
               ? ((key_generator *)stock.function)(hash_oid, oid_len, passphrase, len, key, key_len)
               : -1;
}

/*
 * The rest are the ways in which daemons and scripts start programs. Once the stub's file is
 * gone, the loader would write an error into each child's output, which snmpd serves as a value.
 * So the stub then blanks its own name. Returns whether it did so just now.
 */
static bool withdraw_if_gone(char *const *environment)
{
    int error = errno;
    size_t len;
    char *entry = stub_preload_entry(environment, &len);
    bool is_gone = entry && access(stub_path(), R_OK) != 0;
    for (; is_gone && entry; entry = stub_preload_entry(environment, &len))
        memset(entry, ' ', len);
    errno = error;
    return is_gone;
}

static void before_child(void)
{
    loaded_file library;
    if (withdraw_if_gone(environ) && loaded_file_defining(USMKIT_LIBRARY_MARK, NULL, &library))
        stub_log(&library, "usmkit: its files are gone or unreadable. This program keeps the "
                           "module, but those that it starts from now on use stock USM.\n");
}

enum { FORK, SYSTEM, POPEN, EXECV, EXECVE, CALL_COUNT };

static loaded_function *next(int call)
{
    static const char names[CALL_COUNT][8] = {"fork", "system", "popen", "execv", "execve"};
    static void *_Atomic found[CALL_COUNT];
    if (!found[call])
        found[call] = dlsym(RTLD_NEXT, names[call]);
    return (loaded_pointer){found[call]}.function;
}

/* These run between fork() and exec, where the loader must not be called. */
__attribute__((constructor)) static void prepare_for_exec(void)
{
    stub_path();
    next(EXECV);
    next(EXECVE);
}

USMKIT_EXPORT pid_t fork(void)
{
    before_child();
    return ((pid_t(*)(void))next(FORK))();
}

USMKIT_EXPORT int system(const char *command)
{
    before_child();
    return ((int (*)(const char *))next(SYSTEM))(command);
}

USMKIT_EXPORT FILE *popen(const char *command, const char *modes)
{
    before_child();
    return ((FILE * (*)(const char *, const char *)) next(POPEN))(command, modes);
}

USMKIT_EXPORT int execv(const char *path, char *const argv[])
{
    withdraw_if_gone(environ);
    return ((int (*)(const char *, char *const *))next(EXECV))(path, argv);
}

USMKIT_EXPORT int execve(const char *path, char *const argv[], char *const envp[])
{
    withdraw_if_gone(envp);
    return ((int (*)(const char *, char *const *, char *const *))next(EXECVE))(path, argv, envp);
}
