-- Two group roles. Run this as the schema's owner after every `nehive migrate`, then add logins:
--
--   create role node login password '...' in role nehive_worker;
--   create role ann  login password '...' in role nehive_analyst;

do $$
begin
    if to_regrole('nehive_worker') is null then create role nehive_worker; end if;
    if to_regrole('nehive_analyst') is null then create role nehive_analyst; end if;
end $$;

grant usage on schema nehive to nehive_worker, nehive_analyst;

-- A worker can add a slice's result through these functions, but not change or delete one.
grant select on nehive.migrations, nehive.settings, nehive.instances to nehive_worker;
grant execute on function
    nehive.claim_slice, nehive.latest_checkpoint, nehive.finish_slice, nehive.return_slice,
    nehive.heartbeat, nehive.sign_off
    to nehive_worker;

-- An analyst reads the views, and the tables too, which `nehive status` and `results` need.
grant select on all tables in schema nehive to nehive_analyst;
