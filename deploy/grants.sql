-- Three group roles for one database. Run this as the schema's owner after every `nehive migrate`:
--
--   psql "$DATABASE_URL" -f deploy/grants.sql [-v prefix=NAME]
--
-- and then add logins to the roles that it names:
--
--   create role node login password '...' in role nehive_worker;
--   create role ann  login password '...' in role nehive_submitter;
--   create role bob  login password '...' in role nehive_analyst;
--
-- Roles belong to the whole server. So that a login reaches only its own database, the prefix is
-- `nehive` for the first database that asks, and the database's name for any other.

\set ON_ERROR_STOP on
\set QUIET on
begin;

create temporary view served as
select distinct r.rolname as role, d.datname = current_database() as is_here, d.datname as database
from pg_shdepend s join pg_roles r on r.oid = s.refobjid join pg_database d on d.oid = s.dbid
where s.deptype = 'a';

\if :{?prefix}
\else
select case when exists (select from served where role = current_database() || '_worker' and is_here)
              or (select not bool_or(is_here) from served where role = 'nehive_worker')
            then current_database() else 'nehive' end as prefix \gset
\endif
\set worker :prefix _worker
\set submitter :prefix _submitter
\set analyst :prefix _analyst
set local nehive.prefix = :'prefix';

do $$
declare
    name text;
    others text;
begin
    foreach name in array array['_submitter', '_worker', '_analyst'] loop
        name := current_setting('nehive.prefix') || name;
        others := (select string_agg(database, ', ') from served where role = name and not is_here);
        if octet_length(name) > 63 then
            raise 'the name % is too long for a role: choose another with -v prefix=NAME', name;
        elsif others is null then
            if not exists (select from pg_roles where rolname = name) then
                execute format('create role %I', name);
            end if;
        elsif exists (select from served where role = current_setting('nehive.prefix') || '_worker' and is_here) then
            raise warning '% also has rights in %: to part them, run "drop owned by %" here, and then this file again',
                name, others, quote_ident(name);
        else
            raise '% serves the database %: choose other names with -v prefix=NAME', name, others;
        end if;
    end loop;
end $$;
drop view served;

grant usage on schema nehive to :"worker", :"submitter", :"analyst";

-- A worker can report on a slice that it has claimed, but cannot add, change or delete a result.
grant select on nehive.migrations, nehive.settings, nehive.instances to :"worker";
grant execute on function
    nehive.claim_slice, nehive.latest_checkpoint, nehive.finish_slice, nehive.return_slice,
    nehive.heartbeat, nehive.sign_off, nehive.brief, nehive.outdated_slices
    to :"worker";

-- An analyst reads the views, and the tables too, which `nehive status` and `results` need.
grant select on all tables in schema nehive to :"analyst", :"submitter";

-- A submitter also stores campaigns, and steers and deletes its own.
grant execute on function
    nehive.add_campaign, nehive.add_instance, nehive.add_entry, nehive.add_slices, nehive.analyze_slices,
    nehive.set_hold, nehive.set_weight, nehive.retry_slices, nehive.delete_campaign,
    nehive.extend_campaign, nehive.extend_entry
    to :"submitter";

commit;
\echo The roles are :worker, :submitter and :analyst.
