-- A slice may leave a checkpoint for later ones. In a chain, each slice waits for the one before.

alter table nehive.entries add checkpoint bytea;
-- It is rewritten by every slice, and hardly compresses.
alter table nehive.entries alter checkpoint set storage external;

alter table nehive.slices drop constraint slices_state_check,
    add check (state in ('waiting', 'pending', 'queued', 'running', 'failed'));
create index on nehive.slices (entry_id, id) where state = 'waiting';

-- The latest checkpoint of a slice's instance in its campaign.
create function nehive.latest_checkpoint(slice bigint) returns bytea
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    select e.checkpoint from nehive.slices s join nehive.entries e on e.id = s.entry_id where s.id = slice
$$;

drop function nehive.finish_slice;

-- Counts a slice's outcome, unless some worker already has. Returns whether it did.
create function nehive.finish_slice(
    slice bigint, worker text, seconds double precision, tried numeric,
    best bigint, best_index numeric, best_sequence integer[], makespans bigint[], counts bigint[],
    proven boolean, neh bigint, handover bytea default null
) returns boolean
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
    entry record;
    finished nehive.slices;
    spared bigint := 0;
begin
    -- The entry is locked before the slice, here as in a delete, so the two cannot deadlock.
    select e.id, e.makespan, e.cpu_seconds into entry from nehive.entries e
    where e.id = (select entry_id from nehive.slices where id = slice) for no key update;
    delete from nehive.slices where id = slice returning * into finished;
    if not found then
        return false;
    end if;

    insert into nehive.results
        (slice_id, entry_id, range_start, range_end, orders_tried, makespan, order_index, worker, cpu_seconds)
    values (slice, entry.id, finished.range_start, finished.range_end, tried, best, best_index, worker, seconds);
    insert into nehive.tallies as t select entry.id, * from unnest(makespans, counts)
    on conflict (entry_id, makespan) do update set orders = t.orders + excluded.orders;
    if proven then
        delete from nehive.slices where entry_id = entry.id;
        get diagnostics spared = row_count;
    end if;
    update nehive.slices set state = 'pending'
    where id = (select min(id) from nehive.slices where entry_id = entry.id and state = 'waiting');
    update nehive.entries
    set slices_done = slices_done + 1,
        slices_total = slices_total - spared,
        optimal = proven,
        checkpoint = case when slices_done + 1 < slices_total - spared then handover end,
        neh_makespan = coalesce(neh_makespan, neh),
        orders_tried = orders_tried + tried,
        cpu_seconds = cpu_seconds + seconds,
        finished_at = case when slices_done + 1 = slices_total - spared then now() end
    where id = entry.id;
    if best < coalesce(entry.makespan, best + 1) then
        insert into nehive.improvements values (entry.id, best, entry.cpu_seconds + seconds);
    end if;
    if best <= coalesce(entry.makespan, best) then
        -- The order of flowshop::Solution, so that the answer is that of a local search.
        update nehive.entries set makespan = best, order_index = best_index, sequence = best_sequence
        where id = entry.id and (makespan is null or
            (best, coalesce(best_index, -1), best_sequence) < (makespan, coalesce(order_index, -1), sequence));
    end if;
    return true;
end $$;

revoke all on function nehive.latest_checkpoint, nehive.finish_slice from public;

-- Whoever could claim a slice can still finish it.
do $$
declare
    worker regrole;
begin
    for worker in
        select grantee from pg_proc, aclexplode(proacl)
        where oid = 'nehive.claim_slice'::regproc and grantee <> 0
    loop
        execute format('grant execute on function nehive.latest_checkpoint, nehive.finish_slice to %s', worker);
    end loop;
end $$;

create or replace view nehive.campaign_progress as
select c.name as campaign,
       case when e.done = e.total then 'done'
            when c.hold is not null then c.hold
            when e.done + f.failed + w.stranded = e.total then 'failed'
            else 'running' end as state,
       e.total as slices_total, e.done as slices_done, f.failed as slices_failed,
       c.method, e.instances, e.cpu_seconds, c.weight, c.submitted_at,
       case when e.done = e.total then e.finished_at end as finished_at, c.search, c.id
from nehive.campaigns c,
lateral (select sum(slices_total)::bigint as total, sum(slices_done)::bigint as done, count(*) as instances,
                sum(cpu_seconds) as cpu_seconds, max(finished_at) as finished_at
         from nehive.entries where campaign_id = c.id) e,
lateral (select count(*) as failed from nehive.slices where state = 'failed' and campaign_id = c.id) f,
lateral (select count(*) as stranded from nehive.slices where state = 'waiting' and entry_id in
             (select entry_id from nehive.slices where state = 'failed' and campaign_id = c.id)) w;
comment on column nehive.campaign_progress.state is
    'running, paused, done, cancelled, or failed: only failed slices remain, and those that wait for them.';
