drop function nehive.add_campaign, nehive.add_entry, nehive.add_instance;

-- Rules hold numbers below zero too.
create or replace function nehive.hash_of(machines integer, times bigint[]) returns bytea
language sql immutable set search_path = pg_catalog, pg_temp as $$
    select sha256(string_agg(int8send(
               (n << 56) | (n >> 8 & 255 << 48) | (n >> 16 & 255 << 40) | (n >> 24 & 255 << 32)
               | (n >> 32 & 255 << 24) | (n >> 40 & 255 << 16) | (n >> 48 & 255 << 8) | (n >> 56 & 255)), ''))
    from unnest(machines::bigint || times) n
$$;

create function nehive.add_instance(claimed bytea, machines integer, times bigint[], rules bigint[] default '{}')
returns void
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
    insert into nehive.instances values (claimed, cardinality(times) / machines, machines, times, rules)
    on conflict do nothing;
    -- Instances are shared, so false times would spoil other people's campaigns. Rules start with -1, which is no time.
    if found and not nehive.is_operator()
        and (claimed <> nehive.hash_of(machines, times || rules) or 0 > any(times) or rules <> '{}' and rules[1] is distinct from -1)
    then
        raise 'the times do not match their hash';
    end if;
end $$;

create function nehive.add_campaign(
    id uuid, name text, method text, search jsonb, weight double precision, submitted_by text, request jsonb,
    settings jsonb, started_from text, version text
) returns void
language sql security definer set search_path = pg_catalog, pg_temp as $$
    insert into nehive.campaigns (id, name, method, search, weight, submitted_by, request, settings, started_from, version)
    values (id, name, method, search, 1, submitted_by, request, settings, started_from, version);
    select nehive.set_weight(id, weight)
$$;

-- With an earlier campaign, the entry starts from that one's best for the same times.
create function nehive.add_entry(
    campaign uuid, number integer, name text, hash bytea, job_names text[], machine_names text[], unit numeric,
    clock boolean, best_known bigint, lower_bound bigint, slices bigint, slice_seconds double precision,
    is_chain boolean, is_timed boolean, can_grow boolean, earlier uuid,
    time_unit text, due_times bigint[], due_dates bigint[], search jsonb, place integer, source jsonb,
    objective text, rules text, weight_unit numeric
) returns bigint
language sql security definer set search_path = pg_catalog, pg_temp as $$
    select nehive.require_own(campaign);

    with start as (
        select makespan, sequence, sequence_makespan from nehive.entries e
        where e.campaign_id = earlier and e.hash = add_entry.hash order by makespan, sequence limit 1),
    entry as (
        insert into nehive.entries
            (campaign_id, position, name, hash, job_names, machine_names, unit, clock, best_known, lower_bound,
             slices_total, slice_seconds, is_chain, is_timed, can_grow, time_unit, due_times, due_dates,
             search, place, source, objective, rules, weight_unit, makespan, sequence, sequence_makespan)
        values (campaign, number, name, hash, job_names, machine_names, unit, clock, best_known, lower_bound,
                slices, slice_seconds, is_chain, is_timed, can_grow, time_unit, due_times, due_dates,
                search, place, source, objective, rules, weight_unit,
                (select makespan from start), (select sequence from start), (select sequence_makespan from start))
        returning id, makespan),
    noted as (insert into nehive.improvements select id, makespan, 0 from entry where makespan is not null)
    select id from entry
$$;

create function nehive.extend_campaign(campaign uuid, was jsonb, new_settings jsonb, new_search jsonb) returns void
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
    perform nehive.require_own(campaign);
    update nehive.campaigns set settings = new_settings, search = new_search where id = campaign and settings = was;
    if not found then
        raise 'the campaign has just been changed by another command: try again';
    end if;
end $$;

-- Gives an entry a search with more orders or time. Returns its id, if the caller is to add the slices.
create function nehive.extend_entry(
    campaign uuid, number integer, new_search jsonb, slices bigint, core_seconds double precision
) returns bigint
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
    e nehive.entries;
    samples integer := jsonb_array_length(new_search #> '{method,resample,earlier}');
begin
    perform nehive.require_own(campaign);
    select * into strict e from nehive.entries where campaign_id = campaign and position = number for no key update;
    -- A proof that is under way makes its own slices.
    if slices < 0 or e.optimal or e.seconds_allowed is not null and e.finished_at is null then
        slices := 0;
    end if;
    if slices > 0 and samples > 0 then
        update nehive.results set sample = samples - 1 where entry_id = e.id and sample is null;
    end if;
    -- Their messages name the old search.
    update nehive.slices set state = 'pending' where id = any(array(
        select id from nehive.slices where entry_id = e.id and state = 'queued' for update skip locked));
    update nehive.entries
    set search = new_search, abandoned = null, slices_total = slices_total + slices,
        slice_seconds = case when slices > 0 and seconds_allowed is null
                             then core_seconds / (slices_total + slices_merged + slices) else slice_seconds end,
        proof_seconds_left = case when slices = 0 then proof_seconds_left end,
        finished_at = case when slices = 0 then finished_at end
    where id = e.id;
    return case when slices > 0 then e.id end;
end $$;
