# Drives Perl's Net::SNMP. peers.py describes the arguments, input and output.
use strict;
use warnings;

use Net::SNMP qw(:asn1 oid_base_match);

my ($operation, $transport, $host, $port, $engine, $timeout_ms, $retries) = @ARGV;

my %PRIV = (DES => 'des', '3DES' => '3desede', AES => 'aes',
            'AES-192' => 'cfb192aes', 'AES-256' => 'cfb256aes');
my $SYSTEM = '1.3.6.1.2.1.1';
my $SYS_CONTACT = "$SYSTEM.4.0";
my $SYS_LOCATION = "$SYSTEM.6.0";

sub open_session {
    my ($name, $auth, $auth_pass, $priv, $priv_pass) = @_;
    my ($session, $error) = Net::SNMP->session(
        -version => 3, -hostname => $host, -port => $port,
        -domain => $transport . ($host =~ /:/ ? '6' : '4'),
        -timeout => $timeout_ms < 1000 ? 1 : $timeout_ms / 1000,    # it takes no less
        -retries => $retries, -username => $name,
        $auth ne '-' ? (-authprotocol => $auth, -authpassword => $auth_pass) : (),
        $priv ne '-' ? (-privprotocol => $PRIV{$priv}, -privpassword => $priv_pass) : (),
        # The manual has no SNMPv3 traps, but its USM takes these two arguments.
        $operation eq 'trap' ? (-authoritative => 1, -engineid => $engine) : ());
    return $session // die "$error\n";
}

sub walk {
    my ($session) = @_;
    for (my ($count, $oid) = (0, $SYSTEM); ; $count++) {
        $session->get_next_request(-varbindlist => [$oid]) or return;
        ($oid) = $session->var_bind_names();
        return $count if !oid_base_match($SYSTEM, $oid)
            || $session->var_bind_types()->{$oid} == ENDOFMIBVIEW;
    }
}

sub perform {
    my ($session, $name) = @_;
    my @notification = (-varbindlist => [
        "$SYSTEM.3.0", TIMETICKS, 1,
        '1.3.6.1.6.3.1.1.4.1.0', OBJECT_IDENTIFIER, '1.3.6.1.6.3.1.1.5.1',
        $SYS_LOCATION, OCTET_STRING, "$operation $name"]);
    return walk($session) if $operation eq 'walk';
    return $session->snmpv2_trap(@notification) && 'sent' if $operation eq 'trap';
    return $session->inform_request(@notification) && 'acknowledged' if $operation eq 'inform';
    my $reply = $operation eq 'get'
        ? $session->get_request(-varbindlist => [$SYS_LOCATION])
        : $session->set_request(-varbindlist => [$SYS_CONTACT, OCTET_STRING, $name]);
    return $reply && (values %$reply)[0];
}

while (my $line = <STDIN>) {
    my @user = split ' ', $line;
    my $value = eval {
        my $session = open_session(@user);
        perform($session, $user[0]) // die $session->error() . "\n";
    };
    print defined $value ? "ok $value\n" : "error $@";
}
