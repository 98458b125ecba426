-- Campaigns are stored and steered only through these functions, so a submitter's role needs no
-- right to change any table, and cannot write a result.

create function nehive.is_operator() returns boolean
language sql stable set search_path = pg_catalog, pg_temp as $$
    select has_table_privilege(session_user, 'nehive.campaigns', 'update')
$$;

create function nehive.require_own(campaign uuid) returns void
language plpgsql stable set search_path = pg_catalog, pg_temp as $$
declare
    other text := (select owner from nehive.campaigns where id = campaign and owner <> session_user);
begin
    if other is not null and not nehive.is_operator() then
        raise insufficient_privilege using message = format('permission denied: the campaign belongs to %s', other);
    end if;
end $$;

-- As InstanceHash in the store: SHA-256 of the machines and the times, each in eight little-endian bytes.
create function nehive.hash_of(machines integer, times bigint[]) returns bytea
language sql immutable set search_path = pg_catalog, pg_temp as $$
    select sha256(string_agg(int8send(
               (n << 56) | (n >> 8 & 255 << 48) | (n >> 16 & 255 << 40) | (n >> 24 & 255 << 32)
               | (n >> 32 & 255 << 24) | (n >> 40 & 255 << 16) | (n >> 48 & 255 << 8) | (n >> 56)), ''))
    from unnest(machines::bigint || times) n
$$;

create function nehive.add_instance(claimed bytea, machines integer, times bigint[]) returns void
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
    insert into nehive.instances values (claimed, cardinality(times) / machines, machines, times) on conflict do nothing;
    -- Instances are shared, so false times would spoil other people's campaigns.
    if found and not nehive.is_operator() and claimed <> nehive.hash_of(machines, times) then
        raise 'the times do not match their hash';
    end if;
end $$;

create function nehive.set_weight(campaign uuid, new_weight double precision) returns void
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
    perform nehive.require_own(campaign);
    if new_weight not between 0.001 and 1000 then
        raise 'a weight must be from 0.001 to 1000';
    end if;
    update nehive.campaigns set weight = new_weight where id = campaign;
end $$;

create function nehive.add_campaign(
    id uuid, name text, method text, search jsonb, weight double precision, submitted_by text, request jsonb
) returns void
language sql security definer set search_path = pg_catalog, pg_temp as $$
    insert into nehive.campaigns (id, name, method, search, weight, submitted_by, request)
    values (id, name, method, search, 1, submitted_by, request);
    select nehive.set_weight(id, weight)
$$;

-- With an earlier campaign, the entry starts from that one's best for the same times.
create function nehive.add_entry(
    campaign uuid, place integer, name text, hash bytea, job_names text[], machine_names text[], unit numeric,
    clock boolean, best_known bigint, lower_bound bigint, slices bigint, slice_seconds double precision,
    is_chain boolean, is_timed boolean, can_grow boolean, earlier uuid,
    time_unit text, due_times bigint[], due_dates bigint[]
) returns bigint
language sql security definer set search_path = pg_catalog, pg_temp as $$
    select nehive.require_own(campaign);

    with start as (
        select makespan, sequence from nehive.entries e
        where e.campaign_id = earlier and e.hash = add_entry.hash order by makespan, sequence limit 1),
    entry as (
        insert into nehive.entries
            (campaign_id, position, name, hash, job_names, machine_names, unit, clock, best_known, lower_bound,
             slices_total, slice_seconds, is_chain, is_timed, can_grow, time_unit, due_times, due_dates,
             makespan, sequence)
        values (campaign, place, name, hash, job_names, machine_names, unit, clock, best_known, lower_bound,
                slices, slice_seconds, is_chain, is_timed, can_grow, time_unit, due_times, due_dates,
                (select makespan from start), (select sequence from start))
        returning id, makespan),
    noted as (insert into nehive.improvements select id, makespan, 0 from entry where makespan is not null)
    select id from entry
$$;

create function nehive.add_slices(campaign uuid, entry_ids bigint[], starts text[], ends text[], waits boolean[])
returns void
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
    perform nehive.require_own(campaign);
    if exists (select from nehive.entries where id = any(entry_ids) and campaign_id <> campaign) then
        raise insufficient_privilege using message = 'permission denied: an entry is another campaign''s';
    end if;
    insert into nehive.slices (campaign_id, entry_id, range_start, range_end, state)
    select campaign, entry, first::numeric, last::numeric, case when is_waiting then 'waiting' else 'pending' end
    from unnest(entry_ids, starts, ends, waits) s(entry, first, last, is_waiting);
end $$;

-- Until autovacuum comes by, the planner would take the table for nearly empty.
create function nehive.analyze_slices() returns void
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
    analyze (skip_locked) nehive.slices;
end $$;

-- Workers drop the messages of a held campaign, so its queued slices are pending again.
create function nehive.set_hold(campaign uuid, new_hold text) returns void
language sql security definer set search_path = pg_catalog, pg_temp as $$
    select nehive.require_own(campaign);

    with changed as (
        update nehive.campaigns set hold = new_hold where id = campaign and hold is distinct from new_hold returning id)
    update nehive.slices set state = 'pending' where id = any(array(
        select id from nehive.slices where state = 'queued' and campaign_id = (select id from changed)
        for update skip locked))
$$;

create function nehive.retry_slices(campaign uuid) returns void
language sql security definer set search_path = pg_catalog, pg_temp as $$
    select nehive.require_own(campaign);

    update nehive.slices set state = 'pending', failures = 0, losses = 0, reason = null
    where state = 'failed' and campaign_id = campaign
$$;

-- Removes a campaign with its results, and the instances that no other campaign uses.
create function nehive.delete_campaign(campaign uuid) returns void
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
    perform nehive.require_own(campaign);
    perform from nehive.entries where campaign_id = campaign order by id for update;
    delete from nehive.entries where campaign_id = campaign;
    delete from nehive.campaigns where id = campaign;
    begin
        delete from nehive.instances i where not exists (select from nehive.entries where hash = i.hash);
    exception when foreign_key_violation then
        -- A submission has just taken one of them up; the next delete clears the others.
    end;
end $$;
