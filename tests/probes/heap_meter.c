/* Preloaded behind ASan, prints on SIGUSR2 how many octets the program has allocated. */
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

__attribute__((weak)) size_t __sanitizer_get_current_allocated_bytes(void);

static void print(int signal_number)
{
    (void)signal_number;
    char line[64];
    /* NOLINTNEXTLINE(bugprone-signal-handler,cert-sig30-c): the test signals an idle daemon */
    int len = snprintf(line, sizeof line, "heap: %zu\n", __sanitizer_get_current_allocated_bytes());
    (void)!write(STDERR_FILENO, line, (size_t)len);
}

__attribute__((constructor)) static void install(void)
{
    sigaction(SIGUSR2, &(struct sigaction){.sa_handler = print}, NULL);
}
