#include "interrupt.h"

#include <stddef.h>

void cli_catch_signal(int signal_number, void (*handler)(int))
{
    struct sigaction before;
    struct sigaction action = {.sa_handler = handler, .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    if (sigaction(signal_number, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
        sigaction(signal_number, &action, NULL);
}
