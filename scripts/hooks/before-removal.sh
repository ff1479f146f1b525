# shellcheck shell=sh
# These files are the administrator's, so they are named and not touched.
starters=$(grep -RlsE '^[^#;]*(/usmkit\.so|\busmkit run )' /etc/systemd/system /run/systemd/system \
    /etc/default /etc/sysconfig /etc/crontab /etc/cron.d | grep -vE '\.(wants|requires)/') || true
if [ -n "$starters" ]; then
    echo "Warning: these files still enable usmkit. What they start will now fail, or run without it:"
    printf '%s\n' "$starters" | sed 's/^/  /'
    echo "Take usmkit out of them, run 'systemctl daemon-reload', and restart those services."
fi >&2
configs=$(grep -RlsE '^[[:space:]]*dlmod[[:space:]]+usmkit[[:space:]]' /etc/snmp) || true
if [ -n "$configs" ]; then
    echo "Warning: these files still have a 'dlmod usmkit' line. From its next start, snmpd will"
    echo "log an error and run without usmkit's users and restrictions:"
    printf '%s\n' "$configs" | sed 's/^/  /'
fi >&2
