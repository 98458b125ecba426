-- Workers write only through these functions, so their role needs no right to any table's rows.
-- Nothing here waits for the disk: what a crash forgets runs again.
--
-- A slice is found by its id. `is not distinct from` keeps the planner off the index of states, whose
-- statistics are always out of date, and generic plans spare it planning every call.

create function nehive.is_barred(worker uuid) returns boolean
language sql stable set search_path = pg_catalog, pg_temp as $$
    select count(*) >= (select max_refusals from nehive.settings)
    from nehive.refusals r where r.worker_id = is_barred.worker
$$;

create function nehive.has_worker_besides(workers uuid[]) returns boolean
language sql stable set search_path = pg_catalog, pg_temp as $$
    select exists (select from nehive.workers w where w.trouble is null and w.id <> all(has_worker_besides.workers))
$$;

-- Gives a queued slice to a worker, if its message tells the truth about it.
create or replace function nehive.claim_slice(
    slice bigint, worker uuid, campaign uuid, instance bytea, settings jsonb, first numeric, last numeric
) returns table (makespan bigint, order_index text, sequence integer[])
language plpgsql security definer set search_path = pg_catalog, pg_temp set plan_cache_mode = force_generic_plan as $$
begin
    set local synchronous_commit = off;
    return query
    update nehive.slices s
    set state = 'running', worker_id = worker, since = now(), started_at = now(),
        first_started_at = coalesce(first_started_at, now())
    from nehive.entries e join nehive.campaigns c on c.id = e.campaign_id
    where s.id = slice and s.state is not distinct from 'queued' and e.id = s.entry_id and c.hold is null
      and (c.id, e.hash, c.search, s.range_start, s.range_end) = (campaign, instance, settings, first, last)
      and (select count(*) from nehive.refusals r where r.worker_id = claim_slice.worker)
          < (select max_refusals from nehive.settings)
      and case when claim_slice.worker = any(s.avoid) then not nehive.has_worker_besides(s.avoid) else true end
    returning e.makespan, e.order_index::text, e.sequence;
    if not found then
        -- It may be for another worker, and its message is used up.
        update nehive.slices set state = 'pending'
        where id = slice and state is not distinct from 'queued' and (worker = any(avoid) or nehive.is_barred(worker));
    end if;
end $$;

-- The latest checkpoint of a slice's instance in its campaign.
create function nehive.latest_checkpoint(slice bigint) returns bytea
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    select e.checkpoint from nehive.slices s join nehive.entries e on e.id = s.entry_id where s.id = slice
$$;

drop function nehive.finish_slice;

-- Hands an outcome in to be checked, if this worker was the last to claim the slice. Returns whether it did.
create function nehive.finish_slice(
    slice bigint, worker uuid, worker_name text, seconds double precision, tried numeric,
    best bigint, best_index numeric, best_sequence integer[], makespans bigint[], counts bigint[],
    proven boolean, neh bigint, handover bytea
) returns boolean
language plpgsql security definer set search_path = pg_catalog, pg_temp set plan_cache_mode = force_generic_plan as $$
declare
    finished record;
begin
    set local synchronous_commit = off;
    -- The entry is locked before the slice, here as in a delete, so the two cannot deadlock.
    perform from nehive.entries where id = (select entry_id from nehive.slices where id = slice) for key share;
    if handover is not null then
        -- Timed slices build on each other at once. They recompute whatever they take from a checkpoint.
        update nehive.entries set checkpoint = handover
        where is_timed and id = (select entry_id from nehive.slices where id = slice and worker_id = worker);
        handover := case when not found then handover end;
    end if;
    update nehive.slices set state = 'reported', worker_id = null where id = slice and worker_id = worker
    returning entry_id, coalesce(started_at, now()) as started_at into finished;
    if not found then
        return false;
    end if;
    insert into nehive.reports
        (slice_id, entry_id, worker_id, worker, started_at, cpu_seconds, orders_tried, makespan, order_index,
         sequence, makespans, counts, optimal, neh_makespan, checkpoint)
    values (slice, finished.entry_id, worker, worker_name, finished.started_at, seconds, tried, best, best_index,
            best_sequence, makespans, counts, proven, neh, handover);
    return true;
end $$;

-- Takes an unfinished slice back from its worker. With an error, that counts as a failure.
create or replace function nehive.return_slice(slice bigint, worker uuid, error text) returns void
language sql security definer set search_path = pg_catalog, pg_temp as $$
    update nehive.slices
    set failures = failures + (error is not null)::integer,
        reason = coalesce(error, reason),
        avoid = case when error is null then avoid else avoid || worker end,
        state = case when error is not null and failures + 1 >= (select max_failures from nehive.settings)
                     then 'failed' else 'pending' end
    where id = slice and state is not distinct from 'running' and worker_id = worker
$$;

drop function nehive.heartbeat;

-- Records a worker as alive and renews the leases of the slices that it has made progress on.
-- The unwanted slices are cancelled, gone, or another worker's by now.
create function nehive.heartbeat(
    worker uuid, name text, host text, threads integer, instruction_set text, version text,
    done bigint, rate double precision, held bigint[], progressing bigint[], trouble text,
    out unwanted bigint[], out is_barred boolean
) language sql security definer set search_path = pg_catalog, pg_temp as $$
    select set_config('synchronous_commit', 'off', true);

    insert into nehive.heartbeats
    values (worker, name, host, threads, instruction_set, version, done, rate, now(), trouble)
    on conflict (worker_id) do update
    set slices_done = done, orders_per_second = rate, last_seen = now(), trouble = excluded.trouble;

    -- Not at every beat, which on a large cluster would be most of the database's work.
    update nehive.slices set since = now() where id = any(array(
        select id from nehive.slices
        where id = any(progressing) and state is not distinct from 'running' and worker_id = worker
          and since < now() - (select lease / 4 from nehive.settings)
        for update skip locked));

    select array(
        select slice from unnest(held) slice where not exists (
            select from nehive.slices s join nehive.campaigns c on c.id = s.campaign_id
            where s.id = slice and s.worker_id = worker and c.hold is distinct from 'cancelled')),
        nehive.is_barred(worker)
$$;

-- All that can keep work waiting, and where workers find it. The lock is "nehi" in ASCII.
create function nehive.situation() returns table (
    has_dispatcher boolean, queue uuid, broker text, sweeps bigint, trouble text,
    has_running boolean, has_paused boolean
) language sql security definer set search_path = pg_catalog, pg_temp as $$
    select l.pid is not null, case when l.pid = d.backend then d.queue end, d.broker, d.sweeps,
           case when d.troubled_at > now() - interval '30 seconds' then d.trouble end,
           coalesce(unfinished.has_running, false), coalesce(unfinished.has_paused, false)
    from nehive.dispatcher d
    left join pg_locks l
        on l.locktype = 'advisory' and (l.classid, l.objid) = (1852139625, 1) and l.granted
       and l.database = (select oid from pg_database where datname = current_database()),
    (select bool_or(hold is null) as has_running, bool_or(hold = 'paused') as has_paused from nehive.campaigns
     where id in (select campaign_id from nehive.entries where finished_at is null)) unfinished
$$;
