#include "prompt.h"

#include <fcntl.h>
#include <openssl/evp.h>
#include <unistd.h>

bool cred_can_ask(void)
{
    if (isatty(STDIN_FILENO))
        return true;
    int terminal = isatty(STDERR_FILENO) ? open("/dev/tty", O_RDWR | O_CLOEXEC) : -1;
    if (terminal >= 0)
        close(terminal);
    return terminal >= 0;
}

/* OpenSSL reads from the terminal itself, and restores it on a signal. */
const char *cred_ask(cred_settings *settings, char letter, bool asks_twice)
{
    const uk_secret *first = &settings->auth_secrets[UK_PASSPHRASE];
    bool may_repeat = letter == 'X' && first->kind != UK_NO_SECRET;
    const char *prompt = letter == 'A' ? "Authentication passphrase: "
                         : may_repeat  ? "Privacy passphrase (empty for the same): "
                                       : "Privacy passphrase: ";
    char text[2 * UK_PASSPHRASE_MAX];
    const char *error = NULL;
    if (EVP_read_pw_string(text, sizeof text - 1, prompt, asks_twice) != 0)
        error = asks_twice ? "the passphrase was not confirmed" : "no passphrase was typed";
    else if (may_repeat && !*text)
        settings->priv_secrets[UK_PASSPHRASE] = *first;
    else
        error = cred_set(settings, letter, text);
    hc_wipe(text, sizeof text);
    return error;
}
