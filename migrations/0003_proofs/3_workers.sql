-- How a proof stands, for the worker that has claimed one of its slices.
create function nehive.brief(slice bigint) returns table (
    pivot bigint, lower_bound bigint, seconds double precision, is_for_search boolean, pieces bigint,
    threads bigint, seconds_spent double precision, earlier bytea
) language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    select e.pivot, e.lower_bound,
           -- Short at a tree's start and end, so that no thread waits. In between, as the database needs it.
           least(greatest(0.1, least(e.tree_seconds, e.tree_seconds_left::double precision / (8 * w.threads))),
                 greatest(2, least(w.threads / slices_per_second, extract(epoch from longest_slice))),
                 case when c.seconds_allowed is not null then
                     greatest(0.02, (c.seconds_allowed - e.cpu_seconds) / (2 * least(w.threads, open.slices))) end),
           -- A better makespan can shrink a long proof more than the same time spent on walking.
           e.pivot >= e.makespan and s.id % 16 = 0 and greatest(e.tree_seconds, e.tree_seconds_left) > 600,
           greatest(1, greatest(16, 4 * w.threads) - open.slices + 1),
           w.threads, e.cpu_seconds,
           (select checkpoint from nehive.reports where slice_id = slice order by id limit 1)
    from nehive.slices s
    join nehive.entries e on e.id = s.entry_id
    join nehive.campaigns c on c.id = s.campaign_id,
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
