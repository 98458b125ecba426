revoke all on function nehive.brief, nehive.outdated_slices, nehive.proved_bound, nehive.count_turn from public;

-- Every role can do for proofs what it does for other campaigns.
do $$
declare
    holder regrole;
    functions text;
begin
    for holder, functions in
        select grantee, granted
        from (values ('nehive.claim_slice'::regproc, 'nehive.brief, nehive.outdated_slices'),
                     ('nehive.count_reports'::regproc, 'nehive.proved_bound, nehive.count_turn')) model(oid, granted)
        join pg_proc p on p.oid = model.oid, aclexplode(proacl)
    loop
        execute format('grant execute on function %s to %s', functions, holder);
    end loop;
end $$;
