/* Preloaded into a program, makes any use of the host's message crypto fatal. */
#include <stdio.h>
#include <unistd.h>

enum { EXIT_REACHED = 99 };

#define FATAL(name)                           \
    void name(void);                          \
    void name(void)                           \
    {                                         \
        fputs("reached " #name "\n", stderr); \
        _exit(EXIT_REACHED);                  \
    }

FATAL(sc_generate_keyed_hash)
FATAL(sc_check_keyed_hash)
FATAL(sc_encrypt)
FATAL(sc_decrypt)
