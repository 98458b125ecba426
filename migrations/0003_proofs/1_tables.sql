-- The files of this folder are one migration, in the order of their numbers.

alter table nehive.campaigns
    -- The core time that a proof may take for each instance.
    add seconds_allowed double precision generated always as (
        (search #> '{method,prove,time,secs}')::double precision
        + (search #> '{method,prove,time,nanos}')::double precision / 1e9) stored;

-- A proof walks one tree at a time. The slices and results of a tree cut its leaves into ranges.
alter table nehive.entries
    -- Counts the trees that have been opened.
    add tree               integer not null default 0,
    -- The makespan that shapes the open tree, which is also the bound that it is to prove.
    add pivot              bigint,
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
