-- A released view keeps its columns, and gains new ones at its end.

create or replace view nehive.best_results as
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
       e.machine_names, e.cpu_seconds, e.finished_at, encode(e.hash, 'hex') as instance_hash,
       e.order_index::text as order_index_text
from nehive.entries e
join nehive.campaigns c on c.id = e.campaign_id
join nehive.instances i on i.hash = e.hash
order by c.submitted_at, e.position;
comment on column nehive.best_results.order_index_text is 'The same, for data frames, which would round a number.';

create or replace view nehive.slice_results as
select c.name as campaign, e.name as instance, r.range_start as index_start, r.range_end as index_end,
       r.orders_tried, trim_scale(r.makespan * e.unit) as makespan, r.order_index,
       r.worker, r.cpu_seconds, r.finished_at, r.order_index::text as order_index_text
from nehive.results r
join nehive.entries e on e.id = r.entry_id
join nehive.campaigns c on c.id = e.campaign_id;

-- Equal integers in another unit share a hash, and are another instance.
create or replace view nehive.records as
select e.name as instance, i.jobs, i.machines,
       trim_scale(e.makespan * e.unit) as makespan,
       trim_scale(e.best_known * e.unit) as best_known,
       round(100.0 * (e.makespan - e.best_known) / nullif(e.best_known, 0), 2) as deviation_pct,
       c.name as campaign, c.method, e.order_index, e.sequence,
       case when e.job_names is not null then
           array(select e.job_names[job] from unnest(e.sequence) with ordinality s(job, place) order by place)
       end as sequence_names,
       encode(e.hash, 'hex') as instance_hash, e.order_index::text as order_index_text
from (select distinct on (e.hash, e.unit) e.id
      from nehive.entries e join nehive.campaigns c on c.id = e.campaign_id
      where e.makespan is not null order by e.hash, e.unit, e.makespan, e.finished_at, c.name) best
join nehive.entries e using (id)
join nehive.campaigns c on c.id = e.campaign_id
join nehive.instances i on i.hash = e.hash
order by e.hash;

create or replace view nehive.class_summary as
select c.name as campaign, i.jobs, i.machines, count(*) as instances,
       round(avg(100.0 * (e.makespan - e.best_known) / nullif(e.best_known, 0)), 2) as mean_deviation_pct,
       round(sum(e.cpu_seconds)::numeric, 3) as cpu_seconds, sum(e.orders_tried) as orders_tried,
       count(e.finished_at) = count(*) as finished, count(e.finished_at) as instances_finished
from nehive.entries e
join nehive.campaigns c on c.id = e.campaign_id
join nehive.instances i on i.hash = e.hash
group by c.name, i.jobs, i.machines;
comment on column nehive.class_summary.finished is 'While it is false, the mean is of the results so far.';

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
lateral (select sum(slices_total)::bigint as total, sum(slices_done)::bigint as done, count(*) as instances,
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
             when is_timed then greatest((slices_total + slices_merged) * slice_seconds - cpu_seconds, 0.001)
             else (slices_total - slices_done) * coalesce(
                 cpu_seconds / nullif(slices_done + slices_merged, 0), slice_seconds * e.slowness, slice_seconds)
             end as seconds) remaining
         where campaign_id = c.id and finished_at is null) w;
comment on column nehive.campaign_progress.state is
    'running, paused, done, cancelled, or failed: only failed slices remain, and those that wait for them.';
comment on column nehive.campaign_progress.slices_total is 'It falls when slices are merged, or an instance ends early.';
comment on column nehive.campaign_progress.owner is 'The login that submitted it; submitted_by is the user''s name on their machine.';
comment on column nehive.campaign_progress.core_seconds_left is 'By what its finished slices took; before the first, by the plan.';
comment on column nehive.campaign_progress.runnable_core_seconds is 'What any number of workers could do of that in the next minute.';

create view nehive.refused_results as
select r.worker, c.name as campaign, e.name as instance,
       r.range_start::text as index_start, r.range_end::text as index_end, r.reason, r.refused_at
from nehive.refusals r
left join nehive.entries e on e.id = r.entry_id
left join nehive.campaigns c on c.id = e.campaign_id;
comment on view nehive.refused_results is 'One row per report that a check showed to be false.';

create or replace view nehive.workers as
select h.name as worker, host, threads, instruction_set, version, slices_done, orders_per_second, last_seen,
       coalesce(s.slices, 0) as slices_running, coalesce(s.running, '{}') as running, s.since as running_since,
       r.refused as results_refused,
       case when r.refused >= (select max_refusals from nehive.settings)
            then format('it gets no more work, because %s of its results were refused', r.refused)
            else h.trouble end as trouble,
       h.worker_id as id
from nehive.heartbeats h
cross join lateral (select count(*) as refused from nehive.refusals where worker_id = h.worker_id) r
left join (select s.worker_id, count(*) as slices, min(s.started_at) as since,
                  array_agg(distinct c.name || ': ' || e.name) as running
           from nehive.slices s
           join nehive.entries e on e.id = s.entry_id
           join nehive.campaigns c on c.id = s.campaign_id
           where s.state = 'running' group by s.worker_id) s on s.worker_id = h.worker_id
where last_seen > now() - (select lease from nehive.settings);
comment on column nehive.workers.running is 'Each campaign and instance that it has a slice of.';
comment on column nehive.workers.running_since is 'When the oldest of those slices started.';
comment on column nehive.workers.trouble is 'Why it cannot work, or null.';
