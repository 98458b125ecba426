revoke all on all functions in schema nehive from public;
grant execute on function nehive.situation to public;

-- Every role gets the new rights that go with those that it has.
do $$
declare
    holder regrole;
    functions text;
begin
    for holder, functions in
        select grantee, granted
        from (values
            ('nehive.claim_slice'::regproc, 'nehive.brief, nehive.outdated_slices'),
            ('nehive.count_reports'::regproc, 'nehive.proved_bound, nehive.count_turn, nehive.count_with_makespans'),
            ('nehive.add_slices'::regproc,
             'nehive.add_campaign, nehive.add_instance, nehive.add_entry, nehive.extend_campaign, nehive.extend_entry')
        ) model(oid, granted)
        join pg_proc p on p.oid = model.oid, aclexplode(proacl)
    loop
        execute format('grant execute on function %s to %s', functions, holder);
    end loop;
    for holder in
        select grantee from pg_class, aclexplode(relacl)
        where oid = 'nehive.best_results'::regclass and grantee <> 0 and privilege_type = 'SELECT'
    loop
        execute format('grant select on nehive.runs, nehive.traces, nehive.campaigns_info to %s', holder);
    end loop;
end $$;
