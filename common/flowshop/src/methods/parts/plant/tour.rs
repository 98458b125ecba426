//! The makespan of a no-wait line is the length of a round trip through the jobs, in which the way
//! from one to the next is the time between their ends.
//!
//! The search lets two neighbouring stretches of the trip trade places while that shortens it,
//! shakes it, and starts again. No stretch is ever turned round, as the way back has another length.

use crate::methods::parts::random::Random;
use crate::methods::parts::round::{Lease, Round};
use crate::problem::{JobId, Line, Visit};

/// Past these, the distances would take too much memory, or too much of the time that is left.
const MOST_JOBS: usize = 3000;
const SECONDS_PER_PAIR: f64 = 3e-7;
const SECONDS_PER_CELL: f64 = 3e-9;
const REDUCTIONS: usize = 30;
/// In mean times.
const TEMPERATURE: f64 = 0.05;
const NEIGHBOURS: usize = 12;
const SHAKES_PER_LAP: usize = 64;

/// The jobs, and one more city for the start and the end.
pub(super) struct Map {
    cities: usize,
    /// Less what every way from and to a city has in common, so that the near ones are the likely ones.
    distances: Vec<i64>,
    nearest: Vec<Vec<u16>>,
    _lease: Lease,
}

impl Map {
    /// There is none for another problem, or one that is too large.
    pub(super) fn of(round: &Round<'_>) -> Option<Self> {
        let (instance, rules) = (round.instance, round.instance.rules());
        let (jobs, cities) = (instance.jobs(), instance.jobs() + 1);
        let is_tour = rules.line == Line::NoWait && !rules.is_sum() && rules.release.is_empty();
        let seconds = (jobs * jobs) as f64
            * (SECONDS_PER_PAIR + instance.machines() as f64 * SECONDS_PER_CELL);
        if !is_tour
            || !(4..=MOST_JOBS).contains(&jobs)
            || seconds > round.clock.seconds_left() / 2.0
            || instance.horizon() >> 52 > 0
        {
            return None;
        }
        let lease =
            Lease::take(size_of::<i64>() * cities * cities, round.context, || round.is_over())?;
        let (mut distances, mut next) = (Vec::with_capacity(cities * cities), Vec::new());
        for from in instance.job_ids().map(Some).chain([None]) {
            let mut visits = vec![Visit::default(); instance.machines()];
            let end = from.map_or(0, |job| instance.place(None, job, &mut visits));
            distances.extend(instance.job_ids().map(|to| {
                next.clone_from(&visits);
                (instance.place(from, to, &mut next) - end) as i64
            }));
            distances.push(0);
        }
        let mut map = Self { cities, distances, nearest: Vec::new(), _lease: lease };
        map.reduce();
        map.nearest = (0..cities).map(|from| map.nearest_to(from)).collect();
        Some(map)
    }

    fn distance(&self, from: u16, to: u16) -> i64 {
        self.distances[usize::from(from) * self.cities + usize::from(to)]
    }

    /// Takes a short way off all ways to each city, and off all from it, until the short ways are spread evenly.
    fn reduce(&mut self) {
        let cities = self.cities;
        for _ in 0..REDUCTIONS {
            for (along, across) in [(cities, 1), (1, cities)] {
                for city in 0..cities {
                    let ways = || {
                        (0..cities)
                            .filter(move |&other| other != city)
                            .map(move |other| city * across + other * along)
                    };
                    let mut lengths: Vec<_> = ways().map(|at| self.distances[at]).collect();
                    let short = *lengths.select_nth_unstable(2).1;
                    ways().for_each(|at| self.distances[at] -= short);
                }
            }
        }
    }

    fn nearest_to(&self, from: usize) -> Vec<u16> {
        let mut others: Vec<_> =
            (0..self.cities as u16).filter(|&to| usize::from(to) != from).collect();
        others.sort_unstable_by_key(|&to| self.distance(from as u16, to));
        others[..NEIGHBOURS.min(others.len())].to_vec()
    }

    /// From the round's best to the round's end.
    pub(super) fn search(&self, round: &Round<'_>, random: &mut Random) {
        let start = round.best();
        let cities =
            start.sequence.iter().map(|job| job.index() as u16).chain([self.cities as u16 - 1]);
        let mut trial = Tour {
            cities: cities.collect(),
            places: vec![0; self.cities],
            length: start.makespan as i64,
        };
        trial.renumber(0..self.cities);
        let (mut awake, mut accepted, mut best) =
            (trial.cities.clone(), trial.clone(), trial.length);
        let temperature = TEMPERATURE * round.instance.mean_time();
        while !round.is_over() {
            for _ in 0..SHAKES_PER_LAP {
                while let Some(city) = awake.pop() {
                    self.improve(&mut trial, city, &mut awake);
                }
                if trial.length < best {
                    best = round.offer_sequence(trial.sequence()) as i64;
                }
                if ((trial.length - accepted.length) as f64)
                    <= -temperature * random.fraction().ln()
                {
                    accepted.copy_from(&trial);
                } else {
                    trial.copy_from(&accepted);
                }
                self.shake(&mut trial, &mut awake, random);
            }
            round.set_share_of_work(0.0);
        }
    }

    /// Makes the first trade that gives this city a nearer successor and shortens the tour.
    fn improve(&self, tour: &mut Tour, a: u16, awake: &mut Vec<u16>) {
        let after_a = tour.step(a, 1);
        let from_a =
            |city: u16| (tour.place(city) + self.cities - tour.place(after_a)) % self.cities;
        for &after_b in &self.nearest[usize::from(a)] {
            let first_gain = self.distance(a, after_a) - self.distance(a, after_b);
            if first_gain <= 0 {
                return;
            }
            let b = tour.step(after_b, self.cities - 1);
            for &after_c in &self.nearest[usize::from(b)] {
                let second_gain =
                    first_gain + self.distance(b, after_b) - self.distance(b, after_c);
                if second_gain <= 0 {
                    break;
                }
                let c = tour.step(after_c, self.cities - 1);
                if second_gain + self.distance(c, after_c) > self.distance(c, after_a)
                    && from_a(after_c) > from_a(after_b)
                {
                    return self.trade(tour, [a, b, c].map(|city| tour.place(city)), awake);
                }
            }
        }
    }

    /// Puts three stretches in the opposite order, which no single trade undoes. Each cut is where
    /// a near successor of the city before the last cut is.
    fn shake(&self, tour: &mut Tour, awake: &mut Vec<u16>, random: &mut Random) {
        let mut cuts = [random.below(self.cities); 4];
        for number in 1..cuts.len() {
            let near = &self.nearest[usize::from(tour.cities[cuts[number - 1]])];
            let mut cut = tour.place(tour.step(near[random.below(near.len())], self.cities - 1));
            while cuts[..number].contains(&cut) {
                cut = random.below(self.cities);
            }
            cuts[number] = cut;
        }
        cuts.sort_unstable();
        let [a, b, c, d] = cuts;
        self.trade(tour, [a, b, d], awake);
        self.trade(tour, [a, a + c - b, a + d - b], awake);
    }

    /// Cuts the tour after three places, and joins the stretches in the other order.
    fn trade(&self, tour: &mut Tour, mut cuts: [usize; 3], awake: &mut Vec<u16>) {
        cuts.sort_unstable();
        let ways = |tour: &Tour, cuts: [usize; 3]| {
            cuts.map(|at| [tour.cities[at], tour.step(tour.cities[at], 1)])
        };
        let length = |ways: [[u16; 2]; 3]| {
            ways.iter().map(|&[from, to]| self.distance(from, to)).sum::<i64>()
        };
        let ([a, b, c], old) = (cuts, ways(tour, cuts));
        tour.cities[a + 1..=c].rotate_left(b - a);
        tour.renumber(a + 1..c + 1);
        tour.length += length(ways(tour, [a, a + c - b, c])) - length(old);
        awake.extend(old.map(|[from, _]| from));
    }
}

#[derive(Clone)]
struct Tour {
    cities: Vec<u16>,
    /// Of each city.
    places: Vec<u16>,
    length: i64,
}

impl Tour {
    fn place(&self, city: u16) -> usize {
        self.places[usize::from(city)].into()
    }

    fn step(&self, city: u16, steps: usize) -> u16 {
        let place = self.place(city) + steps;
        self.cities[place.checked_sub(self.cities.len()).unwrap_or(place)]
    }

    fn renumber(&mut self, places: std::ops::Range<usize>) {
        places.for_each(|place| self.places[usize::from(self.cities[place])] = place as u16);
    }

    fn copy_from(&mut self, other: &Self) {
        self.cities.copy_from_slice(&other.cities);
        self.places.copy_from_slice(&other.places);
        self.length = other.length;
    }

    fn sequence(&self) -> Vec<JobId> {
        let depot = self.cities.len() as u16 - 1;
        (1..self.cities.len()).map(|steps| JobId::at(self.step(depot, steps).into())).collect()
    }
}
