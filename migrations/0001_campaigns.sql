-- Tables are private and may change; the views at the end are the interface.
-- Times and makespans are stored as integers, in steps of entries.unit.

create table nehive.settings (
    only_row     boolean primary key default true check (only_row),
    -- Names this database's queue, so that two databases can share a broker.
    id           uuid not null default gen_random_uuid(),
    -- How long a slice stays with a worker that reports no progress on it.
    lease        interval not null default '20 seconds' check (lease >= '3 seconds'),
    -- A slice is given up after this many errors...
    max_failures integer not null default 3,
    -- ...or after this many workers vanished with it, which pre-emption alone can cause.
    max_losses   integer not null default 10
);
insert into nehive.settings default values;

create table nehive.instances (
    hash     bytea primary key,
    jobs     integer not null,
    machines integer not null,
    times    bigint[] not null
);

create table nehive.campaigns (
    id           uuid primary key,
    name         text not null constraint campaign_names_differ unique,
    method       text not null,
    search       jsonb not null,
    weight       double precision not null check (weight > 0),
    hold         text check (hold in ('paused', 'cancelled')),
    submitted_at timestamptz not null default now()
);

-- An instance in a campaign. Its running totals keep every view quick at any number of slices.
create table nehive.entries (
    id            bigint generated always as identity primary key,
    campaign_id   uuid not null references nehive.campaigns,
    position      integer not null,
    name          text not null,
    hash          bytea not null references nehive.instances,
    job_names     text[],
    machine_names text[],
    unit          numeric not null,
    clock         boolean not null,
    best_known    bigint,
    lower_bound   bigint not null,
    slices_total  bigint not null,
    slice_seconds double precision not null,
    slices_done   bigint not null default 0,
    orders_tried  numeric not null default 0,
    cpu_seconds   double precision not null default 0,
    makespan      bigint,
    order_index   numeric,
    sequence      integer[],
    optimal       boolean not null default false,
    neh_makespan  bigint,
    finished_at   timestamptz,
    unique (campaign_id, position)
);
create index on nehive.entries (hash);
create index on nehive.entries (campaign_id) where finished_at is null;

-- The work that is left. A finished slice moves to results, which is what counts it exactly once.
create table nehive.slices (
    id          bigint generated always as identity primary key,
    campaign_id uuid not null,
    entry_id    bigint not null references nehive.entries on delete cascade,
    range_start numeric not null,
    range_end   numeric not null,
    state       text not null default 'pending'
                check (state in ('pending', 'queued', 'running', 'failed')),
    -- When it was queued, or when its worker last reported progress.
    since       timestamptz,
    worker_id   uuid,
    failures    integer not null default 0,
    losses      integer not null default 0,
    reason      text
);
create index on nehive.slices (entry_id);
create index on nehive.slices (campaign_id, id) where state = 'pending';
create index on nehive.slices (state, campaign_id) where state in ('queued', 'running', 'failed');

create table nehive.results (
    slice_id     bigint primary key,
    entry_id     bigint not null references nehive.entries on delete cascade,
    range_start  numeric not null,
    range_end    numeric not null,
    orders_tried numeric not null,
    makespan     bigint,
    order_index  numeric,
    worker       text not null,
    cpu_seconds  double precision not null,
    finished_at  timestamptz not null default now()
);
create index on nehive.results (entry_id, finished_at);

create table nehive.tallies (
    entry_id bigint not null references nehive.entries on delete cascade,
    makespan bigint not null,
    orders   bigint not null,
    primary key (entry_id, makespan)
) with (fillfactor = 50);

create table nehive.improvements (
    entry_id    bigint not null references nehive.entries on delete cascade,
    makespan    bigint not null,
    cpu_seconds double precision not null,
    found_at    timestamptz not null default clock_timestamp(),
    primary key (entry_id, makespan)
);

create table nehive.heartbeats (
    worker_id         uuid primary key,
    name              text not null,
    host              text not null,
    threads           integer not null,
    instruction_set   text not null,
    version           text not null,
    slices_done       bigint not null,
    orders_per_second double precision not null,
    last_seen         timestamptz not null
);

-- Workers write only through these functions, so their role needs no right to any table's rows.

-- Gives a queued slice to a worker, if its message tells the truth about it.
create function nehive.claim_slice(
    slice bigint, worker uuid, campaign uuid, instance bytea, settings jsonb, first numeric, last numeric
) returns table (makespan bigint, order_index text, sequence integer[])
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
    -- A claim that a crash forgets costs nothing, so it need not wait for the disk.
    set local synchronous_commit = off;
    return query
    update nehive.slices s set state = 'running', worker_id = worker, since = now()
    from nehive.entries e join nehive.campaigns c on c.id = e.campaign_id
    where s.id = slice and s.state = 'queued' and e.id = s.entry_id and c.hold is null
      and (c.id, e.hash, c.search, s.range_start, s.range_end) = (campaign, instance, settings, first, last)
    returning e.makespan, e.order_index::text, e.sequence;
end $$;

-- Counts a slice's outcome, unless some worker already has. Returns whether it did.
create function nehive.finish_slice(
    slice bigint, worker text, seconds double precision, tried numeric,
    best bigint, best_index numeric, best_sequence integer[], makespans bigint[], counts bigint[],
    proven boolean, neh bigint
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
    update nehive.entries
    set slices_done = slices_done + 1,
        slices_total = slices_total - spared,
        optimal = proven,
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

-- Takes an unfinished slice back from its worker. With an error, that counts as a failure.
create function nehive.return_slice(slice bigint, worker uuid, error text) returns void
language sql security definer set search_path = pg_catalog, pg_temp as $$
    update nehive.slices
    set failures = failures + (error is not null)::integer,
        reason = coalesce(error, reason),
        state = case when error is not null and failures + 1 >= (select max_failures from nehive.settings)
                     then 'failed' else 'pending' end
    where id = slice and state = 'running' and worker_id = worker
$$;

-- Records a worker as alive and renews the leases of the slices that it has made progress on.
-- Returns the held slices that nobody wants any more.
create function nehive.heartbeat(
    worker uuid, name text, host text, threads integer, instruction_set text, version text,
    done bigint, rate double precision, held bigint[], progressing bigint[]
) returns bigint[]
language sql security definer set search_path = pg_catalog, pg_temp as $$
    insert into nehive.heartbeats values (worker, name, host, threads, instruction_set, version, done, rate, now())
    on conflict (worker_id) do update set slices_done = done, orders_per_second = rate, last_seen = now();

    update nehive.slices set since = now() where id in (
        select id from nehive.slices
        where id = any(progressing) and state = 'running' and worker_id = worker for update skip locked);

    select array(
        select slice from unnest(held) slice where not exists (
            select from nehive.slices s join nehive.campaigns c on c.id = s.campaign_id
            where s.id = slice and c.hold is distinct from 'cancelled'))
$$;

create function nehive.sign_off(worker uuid) returns void
language sql security definer set search_path = pg_catalog, pg_temp as $$
    delete from nehive.heartbeats where worker_id = worker
$$;

revoke all on all functions in schema nehive from public;

create view nehive.best_results as
select c.name as campaign, e.name as instance, i.jobs, i.machines, c.method,
       trim_scale(e.makespan * e.unit) as makespan,
       trim_scale(e.best_known * e.unit) as best_known,
       round(100.0 * (e.makespan - e.best_known) / nullif(e.best_known, 0), 2) as deviation_pct,
       e.order_index, e.sequence, e.orders_tried,
       trim_scale(e.lower_bound * e.unit) as lower_bound,
       e.optimal or e.makespan = e.lower_bound as optimal,
       case when e.job_names is not null and e.sequence is not null then
           array(select e.job_names[job] from unnest(e.sequence) with ordinality s(job, place) order by place)
       end as sequence_names,
       e.machine_names, e.cpu_seconds, e.finished_at, encode(e.hash, 'hex') as instance_hash
from nehive.entries e
join nehive.campaigns c on c.id = e.campaign_id
join nehive.instances i on i.hash = e.hash
order by c.submitted_at, e.position;
comment on view nehive.best_results is 'One row per campaign and instance: the best result so far.';
comment on column nehive.best_results.makespan is 'In the unit of the input; null until a slice has finished.';
comment on column nehive.best_results.deviation_pct is 'Percent above best_known.';
comment on column nehive.best_results.order_index is 'The tie order that gives the sequence; nehive solve --order replays it.';
comment on column nehive.best_results.sequence is 'Job numbers, counted from 1, first to last.';
comment on column nehive.best_results.finished_at is 'Null while slices remain.';
comment on column nehive.best_results.instance_hash is 'Equal for instances with equal times, whatever their names.';

create view nehive.slice_results as
select c.name as campaign, e.name as instance, r.range_start as index_start, r.range_end as index_end,
       r.orders_tried, trim_scale(r.makespan * e.unit) as makespan, r.order_index,
       r.worker, r.cpu_seconds, r.finished_at
from nehive.results r
join nehive.entries e on e.id = r.entry_id
join nehive.campaigns c on c.id = e.campaign_id;
comment on view nehive.slice_results is 'One row per finished slice.';
comment on column nehive.slice_results.index_end is 'The first index after the slice.';
comment on column nehive.slice_results.index_start is
    'An order index. exact and guided number tie orders lexicographically; ig, beam and auto count their budget.';

create view nehive.campaign_progress as
select c.name as campaign,
       case when e.done = e.total then 'done'
            when c.hold is not null then c.hold
            when e.done + f.failed = e.total then 'failed'
            else 'running' end as state,
       e.total as slices_total, e.done as slices_done, f.failed as slices_failed,
       c.method, e.instances, e.cpu_seconds, c.weight, c.submitted_at,
       case when e.done = e.total then e.finished_at end as finished_at, c.search, c.id
from nehive.campaigns c,
lateral (select sum(slices_total)::bigint as total, sum(slices_done)::bigint as done, count(*) as instances,
                sum(cpu_seconds) as cpu_seconds, max(finished_at) as finished_at
         from nehive.entries where campaign_id = c.id) e,
lateral (select count(*) as failed from nehive.slices where state = 'failed' and campaign_id = c.id) f;
comment on view nehive.campaign_progress is 'One row per campaign.';
comment on column nehive.campaign_progress.state is 'running, paused, done, cancelled, or failed: only failed slices remain.';

create view nehive.class_summary as
select c.name as campaign, i.jobs, i.machines, count(*) as instances,
       round(avg(100.0 * (e.makespan - e.best_known) / nullif(e.best_known, 0)), 2) as mean_deviation_pct,
       round(sum(e.cpu_seconds)::numeric, 3) as cpu_seconds, sum(e.orders_tried) as orders_tried
from nehive.entries e
join nehive.campaigns c on c.id = e.campaign_id
join nehive.instances i on i.hash = e.hash
group by c.name, i.jobs, i.machines;
comment on view nehive.class_summary is 'One row per campaign and instance size.';

create view nehive.makespan_counts as
select c.name as campaign, e.name as instance, trim_scale(t.makespan * e.unit) as makespan, t.orders
from nehive.tallies t
join nehive.entries e on e.id = t.entry_id
join nehive.campaigns c on c.id = e.campaign_id;
comment on view nehive.makespan_counts is 'How many tried tie orders ended at each makespan.';

create view nehive.best_over_time as
select c.name as campaign, e.name as instance, trim_scale(i.makespan * e.unit) as makespan, i.found_at, i.cpu_seconds
from nehive.improvements i
join nehive.entries e on e.id = i.entry_id
join nehive.campaigns c on c.id = e.campaign_id;
comment on view nehive.best_over_time is 'One row each time that an instance''s best makespan fell.';
comment on column nehive.best_over_time.cpu_seconds is 'Spent on the instance until then; 0 for the result that it started from.';

create view nehive.records as
select distinct on (b.instance_hash)
       b.instance, b.jobs, b.machines, b.makespan, b.best_known, b.deviation_pct, b.campaign, b.method,
       b.order_index, b.sequence, b.sequence_names, b.instance_hash
from nehive.best_results b
where b.makespan is not null
order by b.instance_hash, b.makespan, b.finished_at, b.campaign;
comment on view nehive.records is 'One row per instance, told apart by its times: the best result of any campaign.';

create view nehive.failed_slices as
select c.name as campaign, e.name as instance, s.range_start as index_start, s.range_end as index_end,
       s.failures + s.losses as tries, s.reason
from nehive.slices s
join nehive.entries e on e.id = s.entry_id
join nehive.campaigns c on c.id = s.campaign_id
where s.state = 'failed';
comment on view nehive.failed_slices is 'One row per slice that was given up; nehive retry runs them again.';

create view nehive.workers as
select name as worker, host, threads, instruction_set, version, slices_done, orders_per_second, last_seen
from nehive.heartbeats
where last_seen > now() - (select lease from nehive.settings);
comment on view nehive.workers is 'One row per live worker process.';
