-- These run with the rights of their caller, which must be able to change the tables.

-- Lets each of a campaign's next pending slices take in those that follow it, up to so many planned seconds.
create function nehive.grow_slices(campaign uuid, count integer, seconds double precision) returns void
language plpgsql set search_path = pg_catalog, pg_temp as $$
declare
    head record;
    follower record;
    previous bigint := 0;
    merged bigint[];
begin
    for turn in 1..count loop
        -- A slice that was ever queued keeps its range: a worker may still report on it.
        select s.id, s.entry_id, s.range_end, e.can_grow and s.since is null and s.parts = 1 as is_fresh,
               least(floor(seconds / greatest(e.slice_seconds, 0.001)), 1000)::integer - 1 as room
        into head from nehive.slices s join nehive.entries e on e.id = s.entry_id
        where s.campaign_id = campaign and s.state = 'pending' and s.id > previous
        order by s.campaign_id, s.id limit 1 for update of s skip locked;
        exit when not found;
        previous := head.id;
        continue when not head.is_fresh or head.room < 1;

        merged := '{}';
        for follower in
            select id, range_start, range_end, since is null and parts = 1 as is_fresh from nehive.slices
            where entry_id = head.entry_id and id > head.id
            order by entry_id, id limit head.room for update skip locked
        loop
            exit when not follower.is_fresh or follower.range_start <> head.range_end;
            head.range_end := follower.range_end;
            merged := merged || follower.id;
        end loop;
        delete from nehive.slices where id = any(merged);
        update nehive.slices set range_end = head.range_end, parts = 1 + cardinality(merged) where id = head.id;
    end loop;
end $$;

-- Throws a false report away, and notes it against its worker.
create function nehive.refuse_report(report bigint, cause text) returns void
language sql set search_path = pg_catalog, pg_temp as $$
    select from nehive.entries where id = (select entry_id from nehive.reports where id = report) for key share;

    with refused as (delete from nehive.reports where id = report returning *),
    slice as (
        update nehive.slices s
        set avoid = avoid || r.worker_id, losses = losses + 1,
            reason = format('the result of %s was refused: %s', r.worker, cause)
        from refused r where s.id = r.slice_id
        returning r.worker_id, r.worker, s.entry_id, s.range_start, s.range_end)
    insert into nehive.refusals select *, cause from slice
$$;

-- Makes results of checked reports. Deleting their slices is what counts each exactly once.
create function nehive.count_reports(accepted bigint[]) returns void
language plpgsql set search_path = pg_catalog, pg_temp as $$
declare
    entry record;
    batch record;
    spared bigint;
    is_finished boolean;
begin
    -- Entries are locked by rising id, and before their slices, here as in a delete.
    for entry in
        select id, makespan, coalesce(order_index, -1) as rank, sequence, cpu_seconds, is_chain,
               slices_total - slices_done as slices_left
        from nehive.entries where id = any(array(select entry_id from nehive.reports where id = any(accepted)))
        order by id for no key update
    loop
        with finished as (
            delete from nehive.slices s using nehive.reports r
            where r.id = any(accepted) and r.entry_id = entry.id and s.id = r.slice_id
            returning r.*, s.range_start, s.range_end, s.parts),
        cleared as (delete from nehive.reports where slice_id = any(array(select slice_id from finished))),
        stored as (
            insert into nehive.results
            select slice_id, entry_id, range_start, range_end, orders_tried, makespan, order_index, worker,
                   cpu_seconds, reported_at, started_at
            from finished),
        tallied as (
            insert into nehive.tallies as t
            select entry.id, c.makespan, sum(c.orders)
            from finished, unnest(makespans, counts) c(makespan, orders) group by c.makespan
            on conflict (entry_id, makespan) do update set orders = t.orders + excluded.orders),
        improved as (
            insert into nehive.improvements
            select entry.id, makespan, entry.cpu_seconds + spent
            from (select makespan, sum(cpu_seconds) over (order by id) as spent,
                         min(makespan) over (order by id rows unbounded preceding exclude current row) as earlier
                  from finished) history
            where makespan < coalesce(least(earlier, entry.makespan), makespan + 1)
            order by makespan desc)
        select totals.*, best.makespan, best.order_index, best.sequence, best.checkpoint,
               -- The order of flowshop::Solution, so that the answer is that of a local search.
               coalesce((best.makespan, coalesce(best.order_index, -1), best.sequence)
                        < (entry.makespan, entry.rank, entry.sequence), entry.makespan is null) as is_better
        into batch
        from (select count(*) as slices, sum(parts) as parts, sum(orders_tried) as orders_tried,
                     sum(cpu_seconds) as cpu_seconds, bool_or(optimal) as optimal, min(neh_makespan) as neh_makespan
              from finished) totals,
             (select * from finished order by makespan, coalesce(order_index, -1), sequence limit 1) best;
        continue when not found;

        spared := 0;
        if batch.optimal then
            delete from nehive.slices where entry_id = entry.id;
            delete from nehive.reports where entry_id = entry.id;
            spared := entry.slices_left - batch.parts;
        elsif entry.is_chain then
            update nehive.slices set state = 'pending'
            where id = (select min(id) from nehive.slices where entry_id = entry.id) and state = 'waiting';
        end if;
        is_finished := batch.parts + spared = entry.slices_left;
        update nehive.entries
        set slices_done = slices_done + batch.slices,
            slices_merged = slices_merged + batch.parts - batch.slices,
            slices_total = slices_total - spared - (batch.parts - batch.slices),
            makespan = case when batch.is_better then batch.makespan else makespan end,
            order_index = case when batch.is_better then batch.order_index else order_index end,
            sequence = case when batch.is_better then batch.sequence else sequence end,
            optimal = batch.optimal,
            checkpoint = case when is_finished then null when is_chain then batch.checkpoint else checkpoint end,
            neh_makespan = coalesce(neh_makespan, batch.neh_makespan),
            orders_tried = orders_tried + batch.orders_tried,
            cpu_seconds = cpu_seconds + batch.cpu_seconds,
            finished_at = case when is_finished then now() end
        where id = entry.id;
    end loop;
end $$;
