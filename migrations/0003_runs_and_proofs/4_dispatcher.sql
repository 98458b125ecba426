-- These run with the rights of their caller, which must be able to change the tables.

-- The bound that a tree has proved, or null unless its results cover all sequences with no gap.
create function nehive.proved_bound(entry nehive.entries) returns bigint
language sql stable set search_path = pg_catalog, pg_temp as $$
    select min(least(makespan, below))
    from (select r.*, lag(range_end, 1, 0::numeric) over (order by range_start) as reached
          from nehive.results r where r.entry_id = entry.id and r.tree = entry.tree) legs
    having bool_and(range_start = reached)
       and max(range_end) = (select factorial(jobs) from nehive.instances where hash = entry.hash)
$$;

-- Counts a checked report of a proof. Its slice becomes a result as far as it was walked, and new
-- slices from there on. With no starts, the slice is left whole.
create function nehive.count_turn(
    report bigint, opened bigint, below bigint, reached numeric, nodes bigint,
    starts text[], estimates double precision[], proof_seconds double precision
) returns void
language plpgsql set search_path = pg_catalog, pg_temp set plan_cache_mode = force_generic_plan as $$
declare
    e nehive.entries;
    r nehive.reports;
    s nehive.slices;
    is_better boolean;
    is_too_slow boolean;
    time_left double precision;
    slices_left bigint;
begin
    -- The entry is locked before the slice, here as in a delete, so the two cannot deadlock.
    select * into e from nehive.entries
    where id = (select entry_id from nehive.reports where id = report) for no key update;
    select * into r from nehive.reports where id = report;
    delete from nehive.slices where id = r.slice_id returning * into s;
    if not found then
        return;
    end if;
    delete from nehive.reports where slice_id = s.id;

    e.cpu_seconds := e.cpu_seconds + r.cpu_seconds;
    is_better := coalesce(r.makespan < e.makespan, r.makespan is not null and e.makespan is null);
    if is_better then
        e.makespan := r.makespan;
        e.sequence := r.sequence;
        insert into nehive.improvements values (e.id, e.makespan, e.cpu_seconds);
    end if;

    slices_left := e.slices_total - e.slices_done - 1 + coalesce(cardinality(starts), 1);
    if opened is not null then
        e.tree := e.tree + 1;
        e.pivot := opened;
    elsif reached is not null then
        insert into nehive.results
            (slice_id, entry_id, range_start, range_end, orders_tried, makespan, worker, cpu_seconds, finished_at,
             started_at, tree, pivot, below, nodes)
        values (s.id, e.id, s.range_start, reached, 0, r.makespan, r.worker, r.cpu_seconds, r.reported_at,
                r.started_at, e.tree, e.pivot, below, nodes);
        e.slices_done := e.slices_done + 1;
        e.tree_seconds := e.tree_seconds + r.cpu_seconds;
    end if;
    with added as (
        insert into nehive.slices (campaign_id, entry_id, range_start, range_end, estimate)
        select e.campaign_id, e.id, start, lead(start, 1, s.range_end) over (order by start), estimate
        from unnest(coalesce(starts::numeric[], array[s.range_start]),
                    coalesce(estimates::numeric[], array[s.estimate])) piece(start, estimate)
        returning estimate)
    select e.tree_seconds_left - s.estimate + coalesce(sum(estimate), 0) into e.tree_seconds_left from added;

    if slices_left = 0 then
        e.lower_bound := greatest(e.lower_bound, nehive.proved_bound(e));
    end if;
    e.optimal := coalesce(e.makespan <= e.lower_bound, false);
    time_left := e.seconds_allowed - e.cpu_seconds;
    e.finished_at := case when e.optimal or time_left <= 0 then now() end;
    e.proof_seconds_left := least(time_left, case
        when e.pivot >= e.makespan then e.tree_seconds_left::double precision
        when e.pivot is null and time_left is null then proof_seconds end);

    is_too_slow := e.finished_at is null and e.tree_seconds_left > 1.5 * time_left;
    if is_too_slow then
        e.abandoned := least(e.pivot, e.makespan);
    end if;
    -- A tree is also closed if a better makespan gives a smaller one before much is lost, or if it cannot end in time.
    if e.finished_at is not null or slices_left = 0 or is_too_slow
        or is_better and e.makespan < e.pivot and e.tree_seconds_left > 20 * e.tree_seconds
    then
        delete from nehive.slices where entry_id = e.id;
        delete from nehive.reports where entry_id = e.id;
        insert into nehive.slices (campaign_id, entry_id, range_start, range_end)
        select e.campaign_id, e.id, 0, factorial(jobs) from nehive.instances where hash = e.hash and e.finished_at is null;
        get diagnostics slices_left = row_count;
        e.pivot := null;
        e.tree_seconds := 0;
        e.tree_seconds_left := 0;
    end if;

    update nehive.entries
    set (makespan, sequence, lower_bound, optimal, finished_at, cpu_seconds, slices_done)
            = (e.makespan, e.sequence, e.lower_bound, e.optimal, e.finished_at, e.cpu_seconds, e.slices_done),
        (tree, pivot, abandoned, tree_seconds, tree_seconds_left, proof_seconds_left)
            = (e.tree, e.pivot, e.abandoned, e.tree_seconds, e.tree_seconds_left, e.proof_seconds_left),
        slices_total = e.slices_done + slices_left,
        neh_makespan = coalesce(neh_makespan, r.neh_makespan)
    where id = e.id;
end $$;

-- As count_reports, for reports whose objective is not the makespan. Each comes with that of its sequence.
create function nehive.count_with_makespans(accepted bigint[], makespans bigint[]) returns void
language plpgsql set search_path = pg_catalog, pg_temp as $$
declare
    counted nehive.reports[] := array(select r from nehive.reports r where id = any(accepted));
begin
    perform nehive.count_reports(accepted);
    update nehive.entries e set sequence_makespan = a.makespan
    from unnest(counted) r join unnest(accepted, count_with_makespans.makespans) a(id, makespan) using (id)
    where e.id = r.entry_id and e.sequence = r.sequence;
end $$;
