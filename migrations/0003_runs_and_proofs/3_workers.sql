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
      and (c.id, e.hash, e.search, s.range_start, s.range_end) = (campaign, instance, claim_slice.settings, first, last)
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

-- How a proof stands, for the worker that has claimed one of its slices.
create function nehive.brief(slice bigint) returns table (
    pivot bigint, abandoned bigint, lower_bound bigint, seconds double precision, is_for_search boolean, pieces bigint,
    threads bigint, seconds_spent double precision, earlier bytea
) language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    select e.pivot, e.abandoned, e.lower_bound,
           -- Short at a tree's start and end, so that no thread waits. In between, as the database needs it.
           least(greatest(0.1, least(e.tree_seconds, e.tree_seconds_left::double precision / (8 * w.threads))),
                 greatest(2, least(w.threads / slices_per_second, extract(epoch from longest_slice))),
                 case when e.seconds_allowed is not null then
                     greatest(0.02, (e.seconds_allowed - e.cpu_seconds) / (2 * least(w.threads, open.slices))) end),
           -- A better makespan can shrink a long proof more than the same time spent on walking.
           e.pivot >= e.makespan and s.id % 16 = 0 and greatest(e.tree_seconds, e.tree_seconds_left) > 600,
           greatest(1, greatest(16, 4 * w.threads) - open.slices + 1),
           w.threads, e.cpu_seconds,
           (select checkpoint from nehive.reports where slice_id = slice order by id limit 1)
    from nehive.slices s
    join nehive.entries e on e.id = s.entry_id,
    nehive.settings,
    lateral (select greatest(1, e.slices_total - e.slices_done) as slices) open,
    lateral (select greatest(1, sum(h.threads)) as threads from nehive.heartbeats h where last_seen > now() - lease) w
    where s.id = slice
$$;

-- Those of these slices whose instance has gained a better makespan since they were claimed.
create function nehive.outdated_slices(held bigint[]) returns bigint[]
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    select array(
        select s.id from nehive.slices s where s.id = any(held) and exists (
            select from nehive.improvements i where i.entry_id = s.entry_id and i.found_at > s.started_at))
$$;
