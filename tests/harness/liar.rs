//! A loopback relay that alters a worker's reports on their way to PostgreSQL.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;

use crate::Cluster;

/// Only `nehive.finish_slice` has so many.
const PARAMETERS: usize = 13;
/// The dimensions, the flags, the type, the length and the first subscript, of four bytes each.
const ARRAY_HEADER: usize = 20;

/// The parameters of `nehive.finish_slice`, in PostgreSQL's binary format.
pub struct Report(Vec<Option<Vec<u8>>>);

impl Report {
    fn bytes(&mut self, parameter: usize) -> &mut [u8] {
        self.0[parameter].as_mut().unwrap()
    }

    pub fn lower_makespan(&mut self) {
        let makespan = i64::from_be_bytes(self.bytes(5).try_into().unwrap());
        self.bytes(5).copy_from_slice(&(makespan - 1).to_be_bytes());
    }

    pub fn repeat_a_job(&mut self) {
        self.bytes(7).copy_within(ARRAY_HEADER..ARRAY_HEADER + 8, ARRAY_HEADER + 8);
    }

    /// Adds to the largest of several makespans, which only a rerun can notice.
    pub fn shift_last_count(&mut self) {
        let makespans = self.bytes(8);
        if makespans.len() > ARRAY_HEADER + 12 {
            let last = makespans.last_chunk_mut().unwrap();
            *last = (i64::from_be_bytes(*last) + 1).to_be_bytes();
        }
    }

    /// Changes the last digit of a leg's nodes, which are its last field.
    pub fn miscount_nodes(&mut self) {
        let (handover, after) = (self.bytes(12), br#"},"pieces""#);
        if let Some(end) = handover.windows(after.len()).position(|bytes| bytes == after) {
            handover[end - 1] ^= 1;
        }
    }

    pub fn claim_a_proof(&mut self) {
        self.bytes(10)[0] = 1;
    }
}

pub struct Liar {
    port: u16,
    closed: Arc<AtomicBool>,
}

impl Liar {
    pub fn before(cluster: &Cluster<'_>, alter: fn(&mut Report)) -> Self {
        let (listener, target) =
            (TcpListener::bind("127.0.0.1:0").unwrap(), cluster.postgres.port());
        let liar = Self { port: listener.local_addr().unwrap().port(), closed: Arc::default() };
        let closed = Arc::clone(&liar.closed);
        thread::spawn(move || {
            for client in listener.incoming().flatten().take_while(|_| !closed.load(SeqCst)) {
                let server = TcpStream::connect(("127.0.0.1", target)).unwrap();
                let _ = (client.set_nodelay(true), server.set_nodelay(true));
                let (mut answers, mut to_client) =
                    (server.try_clone().unwrap(), client.try_clone().unwrap());
                thread::spawn(move || io::copy(&mut answers, &mut to_client));
                thread::spawn(move || {
                    let _ = relay(&client, &server, alter);
                    server.shutdown(Shutdown::Both)
                });
            }
        });
        liar
    }

    /// The same cluster, with its database behind this relay.
    pub fn reroute<'a>(&self, cluster: &Cluster<'a>) -> Cluster<'a> {
        let ports = [cluster.postgres.port(), self.port].map(|port| format!(":{port}/"));
        let database_url = cluster.database_url.replace(&ports[0], &ports[1]) + "?sslmode=disable";
        Cluster { database_url, ..cluster.clone() }
    }
}

impl Drop for Liar {
    fn drop(&mut self) {
        self.closed.store(true, SeqCst);
        // Wakes the thread that accepts.
        let _ = TcpStream::connect(("127.0.0.1", self.port));
    }
}

/// A message is a letter, a length that counts itself, and a body. The first has no letter.
fn relay(mut client: &TcpStream, mut server: &TcpStream, alter: fn(&mut Report)) -> io::Result<()> {
    let mut letter = Vec::new();
    loop {
        let mut length = [0; 4];
        client.read_exact(&mut letter)?;
        client.read_exact(&mut length)?;
        let mut body = vec![0; u32::from_be_bytes(length) as usize - 4];
        client.read_exact(&mut body)?;
        if letter == b"B" {
            alter_bind(&mut body, alter);
        }
        server.write_all(&[&letter[..], &length, &body].concat())?;
        letter = vec![0];
    }
}

/// A Bind has two names, the parameters' formats, and then each parameter with its length.
fn alter_bind(body: &mut [u8], alter: fn(&mut Report)) {
    let count_at = |at: usize| usize::from(u16::from_be_bytes([body[at], body[at + 1]]));
    let names: usize = body.split_inclusive(|&byte| byte == 0).take(2).map(<[u8]>::len).sum();
    let mut at = names + 2 + 2 * count_at(names) + 2;
    if count_at(at - 2) != PARAMETERS {
        return;
    }
    let places = [(); PARAMETERS].map(|()| {
        let length = usize::try_from(i32::from_be_bytes(*body[at..].first_chunk().unwrap())).ok();
        at += 4 + length.unwrap_or(0);
        length.map(|length| at - length..at)
    });
    let mut report =
        Report(places.iter().map(|place| Some(body[place.clone()?].to_vec())).collect());
    alter(&mut report);
    for (place, bytes) in places.into_iter().flatten().zip(report.0.into_iter().flatten()) {
        body[place].copy_from_slice(&bytes);
    }
}
