create or replace view nehive.slice_results as
select c.name as campaign, e.name as instance, r.range_start as index_start, r.range_end as index_end,
       r.orders_tried, trim_scale(r.makespan * e.unit) as makespan, r.order_index,
       r.worker, r.cpu_seconds, r.finished_at, r.order_index::text as order_index_text,
       r.tree, case when r.below is not null then trim_scale(least(r.makespan, r.below) * e.unit) end as lower_bound,
       r.nodes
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
             when proof_seconds_left is not null then greatest(proof_seconds_left, 0.001)
             when is_timed then greatest((slices_total + slices_merged) * slice_seconds - cpu_seconds, 0.001)
             else (slices_total - slices_done) * coalesce(
                 cpu_seconds / nullif(slices_done + slices_merged, 0), slice_seconds * e.slowness, slice_seconds)
             end as seconds) remaining
         where campaign_id = c.id and finished_at is null) w;
