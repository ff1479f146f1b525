%% Drives Erlang/OTP's snmp. peers.py describes the arguments, input and output.
%%! +S 1 +sbwt none +sbwtdcpu none +sbwtdio none -kernel logger_level critical
%%
%% Its manager makes the requests and its agent sends the notifications. Both are told the
%% other end's engine ID. UDP over IPv4 only.
-mode(compile).
-export([handle_error/3, handle_agent/5, handle_pdu/4, handle_trap/3, handle_inform/3,
         handle_report/3]).

-define(SYSTEM, [1, 3, 6, 1, 2, 1, 1]).
-define(USM_USER, [1, 3, 6, 1, 6, 3, 15, 1, 2]).
-define(OWN_ENGINE, [128, 0, 0, 193, 4 | "erlang"]).

-record(target, {ip, port, engine, timeout, retries}).
-record(user, {name, level, auth, auth_key, priv, priv_key}).

main([Operation, "udp", Host, Port, EngineHex, Timeout, Retries]) ->
    {ok, Ip} = inet:parse_ipv4_address(Host),
    Engine = binary_to_list(binary:decode_hex(list_to_binary(EngineHex))),
    Target = #target{ip = Ip, port = list_to_integer(Port), engine = Engine,
                     timeout = list_to_integer(Timeout), retries = list_to_integer(Retries)},
    %% A folder for each run, as the agent would read back what the last one stored.
    Folder = "run-" ++ os:getpid(),
    ok = file:make_dir(Folder),
    ok = file:set_cwd(Folder),
    {ok, _} = application:ensure_all_started(crypto),
    run(list_to_atom(Operation), Target, read_users(Engine)).

run(agent, #target{ip = Ip, port = Port, engine = Engine}, Users) ->
    start_agent({Ip, Port}, Engine, Engine, Users),
    ok = snmpa:load_mib(filename:join([code:priv_dir(snmp), "mibs", "SNMP-USER-BASED-SM-MIB"])),
    io:format("ready~n"),
    timer:sleep(infinity);
run(Kind, Target = #target{ip = Ip, engine = Engine}, Users) when Kind == trap; Kind == inform ->
    write_notification_targets(Kind, Target, Users),
    Own = case Kind of trap -> Engine; inform -> ?OWN_ENGINE end,
    start_agent({Ip, 0}, Own, Engine, Users),
    [print(notify(Kind, User)) || User <- Users],
    %% This call queues behind the last trap in the process that sends them.
    snmpa:info();
run(Operation, Target, Users) ->
    start_manager(Target, Users),
    [print(request(Operation, User#user.name, Target)) || User <- Users].

print({ok, Value}) -> io:format("ok ~s~n", [Value]);
print(Failure) -> io:format("error ~w~n", [Failure]).

write(File, Terms) ->
    ok = file:write_file(File, [io_lib:format("~w.~n", [Term]) || Term <- Terms]).

%% Users

read_users(Engine) ->
    case io:get_line("") of
        eof -> [];
        Line -> [user(string:lexemes(Line, " \n"), Engine) | read_users(Engine)]
    end.

user([Name, "-", _, "-", _], _) ->
    #user{name = Name, level = noAuthNoPriv, auth = usmNoAuthProtocol, auth_key = [],
          priv = usmNoPrivProtocol, priv_key = []};
user([Name, Auth, AuthPass, "-", _], Engine) ->
    {Protocol, Hash} = auth(Auth),
    #user{name = Name, level = authNoPriv, auth = Protocol, auth_key = key(Hash, AuthPass, Engine),
          priv = usmNoPrivProtocol, priv_key = []};
user([Name, Auth, AuthPass, Priv, PrivPass], Engine) ->
    {_, Hash} = auth(Auth),
    User = user([Name, Auth, AuthPass, "-", "-"], Engine),
    User#user{level = authPriv, priv = priv(Priv),
              priv_key = lists:sublist(key(Hash, PrivPass, Engine), 16)}.

auth("MD5") -> {usmHMACMD5AuthProtocol, md5};
auth("SHA") -> {usmHMACSHAAuthProtocol, sha};
auth("SHA-224") -> {usmHMAC128SHA224AuthProtocol, sha224};
auth("SHA-256") -> {usmHMAC192SHA256AuthProtocol, sha256};
auth("SHA-384") -> {usmHMAC256SHA384AuthProtocol, sha384};
auth("SHA-512") -> {usmHMAC384SHA512AuthProtocol, sha512}.

priv("DES") -> usmDESPrivProtocol;
priv("AES") -> usmAesCfb128Protocol.

key(Hash, Passphrase, Engine) ->
    get({Hash, Passphrase}) == undefined andalso
        put({Hash, Passphrase}, snmp:passwd2localized_key(Hash, Passphrase, Engine)),
    get({Hash, Passphrase}).

%% The agent

start_agent(Address, Own, UsersEngine, Users) ->
    write("agent.conf", [{intAgentTransports, [{transportDomainUdpIpv4, Address}]},
                         {snmpEngineID, Own}, {snmpEngineMaxMessageSize, 65000}]),
    write("standard.conf", [{sysDescr, "Erlang agent"}, {sysObjectID, [1, 3, 6, 1, 4, 1, 193]},
                            {sysContact, "nobody"}, {sysName, "peer"}, {sysServices, 72},
                            {sysLocation, "the test lab"}, {snmpEnableAuthenTraps, disabled}]),
    write("context.conf", [""]),
    write("usm.conf", [{UsersEngine, Name, Name, zeroDotZero, Auth, "", "", Priv, "", "", "",
                        AuthKey, PrivKey}
                       || #user{name = Name, auth = Auth, auth_key = AuthKey, priv = Priv,
                                priv_key = PrivKey} <- Users]),
    write("vacm.conf",
          [{vacmAccess, "all", "", usm, noAuthNoPriv, exact, "system", "system", "internet"},
           {vacmViewTreeFamily, "system", ?USM_USER, included, null},
           {vacmViewTreeFamily, "system", ?SYSTEM, included, null},
           {vacmViewTreeFamily, "internet", [1, 3, 6, 1], included, null}
           | [{vacmSecurityToGroup, usm, Name, "all"} || #user{name = Name} <- Users]]),
    [write(File, []) || File <- ["community.conf", "notify.conf", "target_addr.conf",
                                 "target_params.conf"], not filelib:is_file(File)],
    application:set_env(snmp, agent, [{versions, [v3]}, {db_dir, "."}, {config, [{dir, "."}]}]),
    ok = application:start(snmp).

write_notification_targets(Kind, Target, Users) ->
    #target{ip = Ip, port = Port, engine = Engine, timeout = Timeout, retries = Retries} = Target,
    write("notify.conf", [{Name, Name, Kind} || #user{name = Name} <- Users]),
    write("target_params.conf", [{Name, v3, usm, Name, Level}
                                 || #user{name = Name, level = Level} <- Users]),
    write("target_addr.conf", [{Name, transportDomainUdpIpv4, {Ip, Port}, Timeout div 10, Retries,
                                Name, Name, Engine, [], 65000} || #user{name = Name} <- Users]).

notify(Kind, #user{name = Name}) ->
    Bindings = [{sysLocation, lists:concat([Kind, " ", Name])}],
    ok = snmpa:send_notification(snmp_master_agent, coldStart, {Name, self()}, Name, Bindings),
    case Kind of
        trap -> {ok, "sent"};
        inform ->
            receive
                {snmp_notification, Name, {got_response, _}} -> {ok, "acknowledged"};
                {snmp_notification, Name, Failure} -> Failure
            end
    end.

%% The manager

start_manager(#target{ip = Ip, port = Port, engine = Engine}, Users) ->
    write("manager.conf", [{transports, [{transportDomainUdpIpv4, {Ip, 0}}]},
                           {engine_id, ?OWN_ENGINE}, {max_message_size, 65000}]),
    ok = snmpm:start([{versions, [v3]}, {config, [{dir, "."}, {db_dir, "."}]},
                      {def_user_mod, ?MODULE}, {def_user_data, self()}]),
    ok = snmpm:register_user(peer, ?MODULE, self()),
    [begin
         ok = snmpm:register_usm_user(Engine, Name, [{auth, Auth}, {auth_key, AuthKey},
                                                     {priv, Priv}, {priv_key, PrivKey}]),
         ok = snmpm:register_agent(peer, Name, [{engine_id, Engine}, {address, Ip}, {port, Port},
                                                {version, v3}, {sec_model, usm},
                                                {sec_name, Name}, {sec_level, Level}])
     end || #user{name = Name, level = Level, auth = Auth, auth_key = AuthKey, priv = Priv,
                  priv_key = PrivKey} <- Users].

request(get, Name, Target) -> value(call(async_get2, Name, ?SYSTEM ++ [6, 0], Target));
request(set, Name, Target) ->
    value(call(async_set2, Name, {?SYSTEM ++ [4, 0], s, Name}, Target));
request(walk, Name, Target) -> walk(Name, ?SYSTEM, 0, Target).

walk(Name, After, Count, Target) ->
    case call(async_get_next2, Name, After, Target) of
        {ok, Oid, Value} ->
            case lists:prefix(?SYSTEM, Oid) andalso Value /= endOfMibView of
                true -> walk(Name, Oid, Count + 1, Target);
                false -> {ok, integer_to_list(Count)}
            end;
        Failure -> Failure
    end.

value({ok, _, Value}) -> {ok, Value};
value(Failure) -> Failure.

%% The manager never sends twice. After the Report that sets its clock, that is up to us.
call(Function, Name, Binding, #target{timeout = Timeout}) ->
    Send = fun() ->
               {ok, _} = snmpm:Function(peer, Name, [Binding], [{timeout, Timeout}]),
               receive {answer, Answer} -> Answer after Timeout -> timeout end
           end,
    case Send() of
        {report, _} -> Send();
        Answer -> Answer
    end.

answer(Caller, Answer) ->
    Caller ! {answer, Answer},
    ignore.

handle_pdu(_, _, {noError, _, [{varbind, Oid, _, Value, _}]}, Caller) ->
    answer(Caller, {ok, Oid, Value});
handle_pdu(_, _, Failure, Caller) -> answer(Caller, Failure).
handle_report(_, Report, Caller) -> answer(Caller, {report, Report}).
%% A Report comes this way if its security level is lower than the request's.
handle_error(_, {invalid_sec_info, _, Report}, Caller) -> answer(Caller, {report, Report});
handle_error(_, _, _) -> ignore.
handle_agent(_, _, report, Report, Caller) -> answer(Caller, {report, Report});
handle_agent(_, _, _, _, _) -> ignore.
handle_trap(_, _, _) -> ignore.
handle_inform(_, _, _) -> ignore.
