revoke all on all functions in schema nehive from public;
-- It tells nothing that a role with the use of the schema may not know.
grant execute on function nehive.situation to public;

-- Every role can go on doing what it did.
do $$
declare
    holder regrole;
    privilege text;
begin
    for holder in
        select grantee from pg_proc, aclexplode(proacl) where oid = 'nehive.claim_slice'::regproc
    loop
        execute format(
            'grant execute on function nehive.latest_checkpoint, nehive.finish_slice, nehive.heartbeat to %s', holder);
    end loop;
    for holder, privilege in
        select grantee, privilege_type from pg_class, aclexplode(relacl)
        where oid = 'nehive.slices'::regclass and grantee <> 0
    loop
        execute format('grant %s on nehive.dispatcher, nehive.reports, nehive.refusals, nehive.refused_results to %s',
                       privilege, holder);
        if privilege = 'UPDATE' then
            execute format('grant execute on all functions in schema nehive to %s', holder);
        end if;
    end loop;
end $$;
