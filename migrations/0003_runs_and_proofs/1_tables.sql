-- The files of this folder are one migration, in the order of their numbers.

alter table nehive.campaigns
    -- Every flag that shapes its runs, by name. Times are in seconds.
    add settings     jsonb,
    add started_from text,
    add version      text not null default '0.1.0';
update nehive.campaigns
set started_from = request ->> '--start-from',
    settings = (
        select flags - 'orders' - 'budget' - 'time' || jsonb_strip_nulls(jsonb_build_object(
            'method', method, 'seed', search -> 'seed', 'reverse', search -> 'reverse', 'objective', 'makespan',
            'orders', case when flags ->> 'orders' = 'all' then '"all"' else flags #> '{orders,sample}' end,
            'order', flags #> '{orders,one}',
            case method when 'ig' then 'iterations' else 'width' end, flags #> '{budget,work}',
            'time', trim_scale((span -> 'secs')::numeric + (span -> 'nanos')::numeric / 1e9)))
        from (select search -> 'method' -> method as flags) f,
        lateral (select coalesce(flags -> 'time', flags #> '{budget,time}') as span) t);
alter table nehive.campaigns alter settings set not null, alter version drop default;

-- An entry is one run: an instance with a seed.
alter table nehive.entries
    add search jsonb,
    -- The position of the instance's first entry.
    add place  integer,
    -- The argument and the flags that read the instance.
    add source jsonb;
update nehive.entries set place = position, search = (select search from nehive.campaigns where id = campaign_id);
alter table nehive.entries
    alter search set not null,
    alter place set not null,
    add seed numeric generated always as ((search -> 'seed')::numeric) stored,
    -- The core time that a proof may take.
    add seconds_allowed double precision generated always as (
        (search #>> '{method,prove,time,secs}')::double precision
        + (search #>> '{method,prove,time,nanos}')::double precision / 1e9) stored;
create index on nehive.entries (campaign_id, place);

-- Where ss1 or ss2 was given more orders: which of the earlier samples it is of, counted from 0.
alter table nehive.results add sample integer;

-- A proof walks one tree at a time. The slices and results of a tree cut its leaves into ranges.
alter table nehive.entries
    -- Counts the trees that have been opened.
    add tree               integer not null default 0,
    -- The makespan that shapes the open tree, which is also the bound that it is to prove.
    add pivot              bigint,
    -- That of the last tree that could not end in time.
    add abandoned          bigint,
    add tree_seconds       double precision not null default 0,
    -- The sum of its slices' estimates. They differ by many powers of ten, which floats would not survive.
    add tree_seconds_left  numeric not null default 0,
    -- Until the proof, or the end of its time.
    add proof_seconds_left double precision;

alter table nehive.slices add estimate numeric not null default 0;

alter table nehive.results
    add tree  integer,
    add pivot bigint,
    -- It looked for makespans below this.
    add below bigint,
    add nodes bigint;

-- As the store lays them out. They are part of the hash, so the same times under other rules are another instance.
alter table nehive.instances add rules bigint[] not null default '{}';

-- In every table, a column named makespan holds the value of the entry's objective.
alter table nehive.entries
    add objective         text not null default 'makespan',
    -- The other rules in words, if there are any.
    add rules             text,
    add weight_unit       numeric not null default 1,
    -- That of the sequence, where the objective is another.
    add sequence_makespan bigint;
alter table nehive.entries
    add value_unit numeric generated always as (unit * weight_unit) stored,
    -- Turns a value into a makespan, if it is one.
    add makespan_unit numeric generated always as (case when objective = 'makespan' then unit end) stored,
    add shown_makespan numeric generated always as (
        trim_scale(unit * case when objective = 'makespan' then makespan else sequence_makespan end)) stored,
    -- Under rules a bound is far too low to tell anything, unless it is met.
    add shown_bound bigint generated always as (
        case when objective = 'makespan' and rules is null then lower_bound
             when optimal or makespan = lower_bound then makespan end) stored;
