-- The files of this folder are one migration, in the order of their numbers.

alter table nehive.settings
    -- A worker gets no more work after this many of its results were refused.
    add max_refusals      integer not null default 3,
    -- The share of the repeatable slices that run twice before they count.
    add rerun_share       double precision not null default 0.02 check (rerun_share between 0 and 1),
    -- Slices grow so that the cluster finishes no more than this many a second...
    add slices_per_second double precision not null default 100 check (slices_per_second > 0),
    -- ...but not past what a pre-empted worker can afford to lose.
    add longest_slice     interval not null default '60 seconds';

-- What the latest dispatcher says of itself.
create table nehive.dispatcher (
    only_row    boolean primary key default true check (only_row),
    -- Every dispatcher makes a new queue. This one counts only while that backend holds the lock.
    queue       uuid,
    backend     integer,
    broker      text,
    -- Rises each time that it has seen its queue.
    sweeps      bigint not null default 0,
    trouble     text,
    troubled_at timestamptz
);
insert into nehive.dispatcher default values;

alter table nehive.campaigns
    add owner        text not null default session_user,
    -- The user's name on their own machine, which tells apart those who share a login.
    add submitted_by text,
    -- The flags of submit that are not part of the search.
    add request      jsonb;

alter table nehive.entries
    -- What a slice leaves for later ones. It is rewritten often, and hardly compresses.
    add checkpoint    bytea,
    alter checkpoint set storage external,
    -- In a chain, each slice waits for the one before.
    add is_chain      boolean not null default false,
    add is_timed      boolean not null default false,
    add can_grow      boolean not null default false,
    -- The planned slices that ran as part of another, and are no longer in slices_total.
    add slices_merged bigint not null default 0,
    add time_unit     text,
    -- Each job's due date, in steps of the unit or in seconds from 1970.
    add due_times     bigint[],
    add due_dates     bigint[];
update nehive.entries set time_unit = 'seconds' where clock;
update nehive.entries set is_timed = true
where campaign_id in (select id from nehive.campaigns where search @? '$.method.**.time');

alter table nehive.slices
    drop constraint slices_state_check,
    add check (state in ('waiting', 'pending', 'queued', 'running', 'reported', 'doubted', 'failed')),
    -- The planned slices that it stands for.
    add parts      integer not null default 1,
    add started_at timestamptz,
    -- A worker that has claimed it twice may report on its first run.
    add first_started_at timestamptz,
    -- Workers that get it only if there is no other.
    add avoid      uuid[];
update nehive.slices set started_at = since, first_started_at = since where state = 'running';
drop index nehive.slices_entry_id_idx;
create index on nehive.slices (entry_id, id);
create index on nehive.slices (state, id) where state in ('reported', 'doubted');

-- What a worker says of a slice. No view shows it: only the dispatcher can make it a result.
create table nehive.reports (
    id           bigint generated always as identity primary key,
    slice_id     bigint not null,
    entry_id     bigint not null references nehive.entries on delete cascade,
    worker_id    uuid not null,
    worker       text not null,
    started_at   timestamptz not null,
    reported_at  timestamptz not null default now(),
    cpu_seconds  double precision,
    orders_tried numeric,
    makespan     bigint,
    order_index  numeric,
    sequence     integer[],
    makespans    bigint[],
    counts       bigint[],
    optimal      boolean,
    neh_makespan bigint,
    checkpoint   bytea
);
create index on nehive.reports (slice_id);

create table nehive.refusals (
    worker_id   uuid not null,
    worker      text not null,
    -- Deleting the campaign does not clear the worker.
    entry_id    bigint references nehive.entries on delete set null,
    range_start numeric not null,
    range_end   numeric not null,
    reason      text not null,
    refused_at  timestamptz not null default now()
);
create index on nehive.refusals (worker_id);

alter table nehive.results add started_at timestamptz;

alter table nehive.heartbeats add trouble text;
