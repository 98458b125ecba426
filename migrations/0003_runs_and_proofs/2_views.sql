create or replace view nehive.slice_results as
select c.name as campaign, e.name as instance, r.range_start as index_start, r.range_end as index_end,
       r.orders_tried, trim_scale(r.makespan * e.makespan_unit) as makespan, r.order_index,
       r.worker, r.cpu_seconds, r.finished_at, r.order_index::text as order_index_text,
       r.tree, case when r.below is not null then trim_scale(least(r.makespan, r.below) * e.unit) end as lower_bound,
       r.nodes, e.seed, trim_scale(r.makespan * e.value_unit) as value
from nehive.results r
join nehive.entries e on e.id = r.entry_id
join nehive.campaigns c on c.id = e.campaign_id;
comment on column nehive.slice_results.tree is 'prove: the ranges of one tree add up to all sequences once it is finished.';
comment on column nehive.slice_results.lower_bound is 'prove: no sequence in the range is better.';

create or replace view nehive.campaign_progress as
select c.name as campaign,
       case when e.done = e.total then 'done'
            when c.hold is not null then c.hold
            when e.done + f.parts + s.stranded = e.total then 'failed'
            else 'running' end as state,
       e.total as slices_total, e.done as slices_done, f.failed as slices_failed,
       c.method, e.instances, e.cpu_seconds, c.weight, c.submitted_at,
       case when e.done = e.total then e.finished_at end as finished_at, c.search, c.id,
       c.owner, c.submitted_by, w.seconds as core_seconds_left,
       case when c.hold is null and e.done < e.total
            then w.runnable * (e.total - e.done - f.parts - s.stranded) / (e.total - e.done)
            else 0 end as runnable_core_seconds
from nehive.campaigns c,
lateral (select sum(slices_total)::bigint as total, sum(slices_done)::bigint as done, count(*) filter (where position = place) as instances,
                sum(cpu_seconds) as cpu_seconds, max(finished_at) as finished_at,
                sum(cpu_seconds) / nullif(sum((slices_done + slices_merged) * slice_seconds), 0) as slowness
         from nehive.entries where campaign_id = c.id) e,
lateral (select count(*) as failed, coalesce(sum(parts), 0) as parts
         from nehive.slices where state = 'failed' and campaign_id = c.id) f,
lateral (select count(*) as stranded from nehive.slices where state = 'waiting' and entry_id = any(array(
             select id from nehive.entries where is_chain and campaign_id = c.id and id in (
                 select entry_id from nehive.slices where state = 'failed' and campaign_id = c.id)))) s,
lateral (select coalesce(sum(seconds), 0) as seconds,
                sum(least(seconds, 60 * case when is_chain then 1 else slices_total - slices_done end)) as runnable
         from nehive.entries,
         lateral (select case
             when proof_seconds_left is not null then greatest(proof_seconds_left, 0.001)
             when is_timed then greatest((slices_total + slices_merged) * slice_seconds - cpu_seconds, 0.001)
             else (slices_total - slices_done) * coalesce(
                 cpu_seconds / nullif(slices_done + slices_merged, 0), slice_seconds * e.slowness, slice_seconds)
             end as seconds) remaining
         where campaign_id = c.id and finished_at is null) w;

create view nehive.runs as
select c.name as campaign, e.name as instance, e.seed, i.jobs, i.machines, c.method,
       e.objective, e.rules, trim_scale(e.makespan * e.value_unit) as value, e.shown_makespan as makespan,
       trim_scale(e.best_known * e.value_unit) as best_known,
       round(100.0 * (e.makespan - e.best_known) / nullif(e.best_known, 0), 2) as deviation_pct,
       e.order_index::text, e.sequence, e.orders_tried,
       trim_scale(e.shown_bound * e.value_unit) as lower_bound,
       e.optimal or e.makespan = e.lower_bound as optimal,
       case when e.job_names is not null and e.sequence is not null then
           array(select e.job_names[job] from unnest(e.sequence) with ordinality s(job, place) order by place)
       end as sequence_names,
       e.machine_names, e.cpu_seconds, e.finished_at, encode(e.hash, 'hex') as instance_hash,
       e.order_index::text as order_index_text
from nehive.entries e
join nehive.campaigns c on c.id = e.campaign_id
join nehive.instances i on i.hash = e.hash
order by c.submitted_at, e.place, e.position;
comment on view nehive.runs is 'One row per campaign, instance and seed: its result so far.';

create view nehive.traces as
select c.name as campaign, e.name as instance, e.seed, i.cpu_seconds as seconds,
       trim_scale(i.makespan * e.value_unit) as value
from nehive.improvements i
join nehive.entries e on e.id = i.entry_id
join nehive.campaigns c on c.id = e.campaign_id;
comment on view nehive.traces is 'One row each time that a run''s value fell, with the run''s core time until then.';

create view nehive.campaigns_info as
select name as campaign, method, settings, started_from, version, submitted_at from nehive.campaigns;
comment on view nehive.campaigns_info is 'One row per campaign: how it was made.';
comment on column nehive.campaigns_info.settings is 'Every flag that shapes its runs, defaults too. Times are in seconds.';

-- The released views know no seeds, and take an instance's runs together.

create or replace view nehive.best_results as
select c.name as campaign, e.name as instance, i.jobs, i.machines, c.method,
       e.shown_makespan as makespan,
       trim_scale(e.best_known * e.value_unit) as best_known,
       round(100.0 * (e.makespan - e.best_known) / nullif(e.best_known, 0), 2) as deviation_pct,
       e.order_index, e.sequence, seeds.orders_tried,
       trim_scale(seeds.lower_bound * e.value_unit) as lower_bound,
       seeds.optimal or e.makespan = greatest(e.lower_bound, seeds.lower_bound) as optimal,
       case when e.job_names is not null and e.sequence is not null then
           array(select e.job_names[job] from unnest(e.sequence) with ordinality s(job, place) order by place)
       end as sequence_names,
       e.machine_names, seeds.cpu_seconds, seeds.finished_at, encode(e.hash, 'hex') as instance_hash,
       e.order_index::text as order_index_text, e.seed,
       e.objective, e.rules, trim_scale(e.makespan * e.value_unit) as value
from nehive.entries first
join nehive.campaigns c on c.id = first.campaign_id
join nehive.instances i on i.hash = first.hash,
lateral (select * from nehive.entries where campaign_id = c.id and place = first.place
         order by makespan, position limit 1) e,
lateral (select sum(orders_tried) as orders_tried, max(shown_bound) as lower_bound, bool_or(optimal) as optimal,
                sum(cpu_seconds) as cpu_seconds,
                case when count(finished_at) = count(*) then max(finished_at) end as finished_at
         from nehive.entries where campaign_id = c.id and place = first.place) seeds
where first.position = first.place
order by c.submitted_at, first.place;
comment on view nehive.best_results is 'One row per campaign and instance: the best result so far, over its seeds.';

create or replace view nehive.class_summary as
select campaign, jobs, machines, count(*) as instances,
       round(avg(100.0 * (value - best_known) / nullif(best_known, 0)), 2) as mean_deviation_pct,
       round(sum(cpu_seconds)::numeric, 3) as cpu_seconds, sum(orders_tried) as orders_tried,
       count(finished_at) = count(*) as finished, count(finished_at) as instances_finished
from nehive.best_results
group by campaign, jobs, machines;

create or replace view nehive.makespan_counts as
select c.name as campaign, e.name as instance, trim_scale(t.makespan * e.makespan_unit) as makespan,
       sum(t.orders)::bigint as orders, trim_scale(t.makespan * e.value_unit) as value
from nehive.tallies t
join nehive.entries e on e.id = t.entry_id
join nehive.campaigns c on c.id = e.campaign_id
group by c.name, e.place, e.name, e.makespan_unit, e.value_unit, t.makespan;

create or replace view nehive.best_over_time as
select c.name as campaign, e.name as instance, trim_scale(i.makespan * e.makespan_unit) as makespan, i.found_at,
       i.cpu_seconds + (
           select coalesce(sum(r.cpu_seconds), 0) from nehive.entries o join nehive.results r on r.entry_id = o.id
           where o.campaign_id = c.id and o.place = e.place and o.id <> e.id and r.finished_at <= i.found_at
       ) as cpu_seconds, trim_scale(i.makespan * e.value_unit) as value
from nehive.improvements i
join nehive.entries e on e.id = i.entry_id
join nehive.campaigns c on c.id = e.campaign_id
where not exists (
    select from nehive.entries o join nehive.improvements earlier on earlier.entry_id = o.id
    where o.campaign_id = c.id and o.place = e.place and o.id <> e.id
      and earlier.makespan <= i.makespan and (earlier.found_at, o.id) < (i.found_at, e.id));

create or replace view nehive.records as
select e.name as instance, i.jobs, i.machines, e.shown_makespan as makespan,
       trim_scale(e.best_known * e.value_unit) as best_known,
       round(100.0 * (e.makespan - e.best_known) / nullif(e.best_known, 0), 2) as deviation_pct,
       c.name as campaign, c.method, e.order_index, e.sequence,
       case when e.job_names is not null then
           array(select e.job_names[job] from unnest(e.sequence) with ordinality s(job, place) order by place)
       end as sequence_names,
       encode(e.hash, 'hex') as instance_hash, e.order_index::text as order_index_text,
       e.objective, e.rules, trim_scale(e.makespan * e.value_unit) as value
from (select distinct on (e.hash, e.unit, e.weight_unit) e.id
      from nehive.entries e join nehive.campaigns c on c.id = e.campaign_id
      where e.makespan is not null order by e.hash, e.unit, e.weight_unit, e.makespan, e.finished_at, c.name) best
join nehive.entries e using (id)
join nehive.campaigns c on c.id = e.campaign_id
join nehive.instances i on i.hash = e.hash
order by e.hash;
comment on view nehive.records is 'One row per instance, told apart by its times, objective and rules: the best result of any campaign.';
