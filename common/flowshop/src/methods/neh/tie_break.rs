use serde::{Deserialize, Serialize};

use super::Partial;
use super::priority::{kk1_sums, kk2_sums};
use crate::problem::JobId;
use crate::problem::advance;

/// How NEH chooses among the positions of least makespan. The first wins on equal scores.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::EnumString,
    strum::VariantNames,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum TieBreak {
    /// The first.
    #[default]
    First,
    /// The last.
    Last,
    /// The first or the last, by which of the sums of [`Priority::Kk1`](crate::Priority) is less.
    Kk1,
    /// The same with the sums of [`Priority::Kk2`](crate::Priority).
    Kk2,
    /// Where the job uses its room most evenly over the machines (Dong, Huang and Chen 2008).
    Dong,
    /// Where it adds the least idle time (Fernandez-Viagas and Framinan).
    Ff,
    /// Where it leaves the earliest and most even front (Liu, Jin and Price 2017).
    Ljp,
}

impl TieBreak {
    pub(super) fn choose(
        self,
        partial: &Partial<'_>,
        job: JobId,
        makespan: u64,
        tied: &[usize],
    ) -> usize {
        let (first, last) = (tied[0], tied[tied.len() - 1]);
        let times = partial.instance.times(job);
        let tie = Tie { partial, job, times, makespan };
        let by_sums = |(a, b): (f64, f64)| if a <= b { first } else { last };
        match self {
            _ if first == last => first,
            Self::First => first,
            Self::Last => last,
            Self::Kk1 => by_sums(kk1_sums(times)),
            Self::Kk2 => by_sums(kk2_sums(times)),
            Self::Dong => least(tied, |position| tie.unevenness(position)),
            Self::Ff => least(tied, |position| tie.idle_time(position)),
            Self::Ljp => tie.last_standing(tied),
        }
    }
}

fn least<S: PartialOrd>(positions: &[usize], score: impl Fn(usize) -> S) -> usize {
    let scored = positions.iter().map(|&position| (score(position), position));
    scored
        .reduce(|best, next| if next.0 < best.0 { next } else { best })
        .map_or(0, |(_, position)| position)
}

struct Tie<'a> {
    partial: &'a Partial<'a>,
    job: JobId,
    times: &'a [u64],
    makespan: u64,
}

impl Tie<'_> {
    /// The spread over the machines of the job's time as a share of the room that it has there.
    fn unevenness(&self, position: usize) -> f64 {
        let (head, tail) = (self.partial.head(position), self.partial.tail(position));
        let (mut before, total) = (0, self.times.iter().sum::<u64>());
        let mut shares = Vec::with_capacity(self.times.len());
        for (machine, &time) in self.times.iter().enumerate() {
            // At either end of the sequence, the job's own other operations are the neighbour.
            let start = if position == 0 { before } else { head[machine] };
            let after = if position == self.partial.sequence.len() {
                total - before - time
            } else {
                tail[machine]
            };
            shares.push(time as f64 / (self.makespan - after - start).max(1) as f64);
            before += time;
        }
        let mean = shares.iter().sum::<f64>() / shares.len() as f64;
        shares.iter().map(|share| (share - mean) * (share - mean)).sum()
    }

    /// An estimate of the idle time that the insertion adds on all machines but the first.
    fn idle_time(&self, position: usize) -> i128 {
        let front = self.partial.front(position, self.job);
        let machines = 1..front.len();
        let signed = i128::from;
        let Some(&next) = self.partial.sequence.get(position) else {
            let head = self.partial.head(position);
            return machines.map(|i| signed(front[i] - head[i] - self.times[i])).sum();
        };
        let (next_times, old_ends) =
            (self.partial.instance.times(next), self.partial.head(position + 1));
        let mut new_ends = front.clone();
        advance(&mut new_ends, next_times);
        let added = |i: usize| {
            signed(front[i] + next_times[i] + new_ends[i - 1].saturating_sub(front[i]))
                - signed(old_ends[i] + self.times[i])
        };
        machines.map(added).sum()
    }

    /// From left to right, each position challenges the holder. Both are judged by their fronts
    /// after the same jobs.
    fn last_standing(&self, tied: &[usize]) -> usize {
        let (mut holder, mut held_front) = (tied[0], self.partial.front(tied[0], self.job));
        for (&previous, &challenger) in tied.iter().zip(&tied[1..]) {
            for &job in &self.partial.sequence[previous..challenger] {
                advance(&mut held_front, self.partial.instance.times(job));
            }
            let (front, tail) =
                (self.partial.front(challenger, self.job), self.partial.tail(challenger));
            let weights = ranks_by_falling(&self.gaps(&front, tail));
            if self.front_score(&front, tail, &weights)
                < self.front_score(&held_front, tail, &weights)
            {
                (holder, held_front) = (challenger, front);
            }
        }
        holder
    }

    fn gaps(&self, front: &[u64], tail: &[u64]) -> Vec<f64> {
        front.iter().zip(tail).map(|(end, tail)| (self.makespan - end - tail) as f64).collect()
    }

    fn front_score(&self, front: &[u64], tail: &[u64], weights: &[f64]) -> f64 {
        const EVENNESS_WEIGHT: f64 = 3.4;
        let (gaps, machines) = (self.gaps(front, tail), front.len() as f64);
        let mean = gaps.iter().sum::<f64>() / machines;
        let deviation = gaps.iter().map(|gap| (gap - mean).abs()).sum::<f64>() / machines;
        front.iter().zip(weights).map(|(&end, weight)| end as f64 * weight).sum::<f64>()
            + EVENNESS_WEIGHT * deviation
    }
}

/// Each value's rank from the largest; of equal values the later ranks first.
fn ranks_by_falling(values: &[f64]) -> Vec<f64> {
    let mut sorted: Vec<usize> = (0..values.len()).rev().collect();
    sorted.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    let mut ranks = vec![0.0; values.len()];
    for (rank, at) in sorted.into_iter().enumerate() {
        ranks[at] = rank as f64;
    }
    ranks
}
