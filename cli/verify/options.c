#include "options.h"

#include "base/terminal.h"
#include "command.h"
#include "credentials/flags.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char usage[] =
    "Usage: usmkit verify [-u NAME -a AUTH -A PASS -x PRIV -X PASS] [-c FILE]...\n"
    "                     [--json] [-w FILE] CAPTURE...\n\n"
    "Checks each captured SNMPv3 message against your credentials, and says why one\n"
    "fails. Without credentials it still explains Reports and unanswered requests.\n"
    "A CAPTURE is a pcap or pcapng file, or text with the messages in hex, such as\n"
    "the output of 'snmpget -d'. It may be in gzip, and - is standard input.\n\n"
    "  -u NAME           user name\n"
    "  -a AUTH           MD5 (default), SHA, SHA-224, SHA-256, SHA-384 or SHA-512\n"
    "  -x PRIV           DES (default), 3DES, AES, AES-192, AES-256, AES-192-C or\n"
    "                    AES-256-C\n"
    "  -A PASS, -X PASS  authentication and privacy passphrases\n"
    "  -l LEVEL          authNoPriv or authPriv; a passphrase that it needs and you\n"
    "                    leave out is asked for at the terminal\n"
    "  -3m KEY, -3M KEY  master keys in place of -A and -X, in hex\n"
    "  -3k KEY, -3K KEY  localized keys in place of -A and -X, in hex\n"
    "  -e ENGINE         use these credentials only for this engine ID, in hex\n"
    "  -c FILE           read users from snmpd.conf, snmptrapd.conf, snmp.conf or\n"
    "                    Wireshark's snmp_users; - is standard input\n"
    "  --json            print one JSON object per message, and no summary\n"
    "  -w FILE           write a capture with each verified message decrypted\n\n"
    "snmpget's -v3, -n, -E, -Z, -r and -t are accepted and have no effect.\n"
    "Exit status: 0 if every authenticated message is ok, 1 if not or if any may have\n"
    "been skipped, 2 for bad usage or unreadable input.\n\n"
    "Example: tcpdump -U -w - udp port 161 | usmkit verify -c snmpd.conf -\n";

enum { JSON = 256 };

typedef struct {
    cred_reader reader;
    const char **files;
    size_t file_count;
    bool wants_help;
} parser;

/* Goes on after an error, so that later secrets are erased too. */
static void take_option(parser *p, vf_options *options, int option, int argc, char **argv)
{
    if (option == JSON) {
        options->json = true;
    } else if (option == 'h') {
        p->wants_help = true;
    } else if (option == 'w') {
        options->output = optarg;
    } else if (option == 'c') {
        p->files[p->file_count++] = optarg;
        p->reader.errors += !cli_claim_stdin(optarg, "-c");
    } else if (option == '?' || option == ':') {
        cli_bad_option("verify", option, argv);
        p->reader.errors++;
    } else if (!strchr("rt", option)) {
        cred_take_flag(&p->reader, option, argc, argv);
    }
}

int vf_read_options(int argc, char **argv, vf_options *options, cred_store *store)
{
    static const struct option words[] = {
        {"json", no_argument, NULL, JSON}, {"help", no_argument, NULL, 'h'}, {0}};
    parser p = {
        .reader = {.store = store, .complain = cred_complain, .takes_short_passphrases = true},
        .files = cli_zeroed((size_t)argc * sizeof(char *))};
    for (int option;
         (option = getopt_long(argc, argv, ":hc:w:r:t:" CRED_FLAG_LETTERS, words, NULL)) != -1;)
        take_option(&p, options, option, argc, argv);
    options->captures = argv + optind;
    options->capture_count = (size_t)(argc - optind);
    for (size_t i = 0; i < options->capture_count; i++)
        p.reader.errors += !cli_claim_stdin(options->captures[i], "a CAPTURE");

    bool lacks_capture = !p.reader.errors && options->capture_count == 0;
    if (p.wants_help || lacks_capture) {
        fputs(usage, p.wants_help ? stdout : stderr);
        p.reader.errors++;
    }
    struct stat output;
    const char *path = options->output;
    if (path && (strcmp(path, "-") == 0 ? fstat(STDOUT_FILENO, &output) : stat(path, &output)) == 0)
        p.reader.output = &output;
    bool reads_files = p.reader.errors == 0;
    for (size_t i = 0; reads_files && i < p.file_count; i++)
        cred_read_file(&p.reader, p.files[i]);
    bool ok = cred_finish(&p.reader);
    options->output_has_credentials = p.reader.output_is_input;
    free(p.files);
    return ok ? VF_PROCEED : p.wants_help ? 0 : CLI_EXIT_USAGE;
}
