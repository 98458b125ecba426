use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread;

/// A loopback relay whose connections can go silent, as behind a firewall that has forgotten them:
/// neither end hears of it, not even when the other closes.
pub struct Proxy {
    port: u16,
    target: u16,
    state: Arc<State>,
}

#[derive(Default)]
struct State {
    accepted: AtomicUsize,
    /// Connections numbered below this one are silent.
    first_live: AtomicUsize,
    closed: AtomicBool,
    kept_open: std::sync::Mutex<Vec<TcpStream>>,
}

impl Proxy {
    pub fn to(target: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let proxy =
            Self { port: listener.local_addr().unwrap().port(), target, state: Arc::default() };
        let state = Arc::clone(&proxy.state);
        thread::spawn(move || {
            for client in listener.incoming().flatten().take_while(|_| !state.closed.load(SeqCst)) {
                let Ok(server) = TcpStream::connect(("127.0.0.1", target)) else { continue };
                let number = state.accepted.fetch_add(1, SeqCst);
                for (from, to) in [(&client, &server), (&server, &client)] {
                    let (from, to, state) =
                        (from.try_clone().unwrap(), to.try_clone().unwrap(), Arc::clone(&state));
                    thread::spawn(move || state.relay(number, from, to));
                }
            }
        });
        proxy
    }

    /// A service's URL, through this proxy.
    pub fn reroute(&self, url: &str) -> String {
        url.replace(&format!(":{}/", self.target), &format!(":{}/", self.port))
    }

    /// Silences the open connections for good. New ones work.
    pub fn silence(&self) {
        self.state.first_live.store(self.state.accepted.load(SeqCst), SeqCst);
    }

    /// Closes the silent connections, so that their ends find out.
    pub fn hang_up(&self) {
        for stream in self.state.kept_open.lock().unwrap().drain(..) {
            let _ = stream.shutdown(Shutdown::Both);
        }
    }
}

impl State {
    fn relay(&self, number: usize, mut from: TcpStream, mut to: TcpStream) {
        let is_live = || number >= self.first_live.load(SeqCst);
        let mut buffer = [0; 16 * 1024];
        let _ = to.set_nodelay(true);
        while let Ok(read @ 1..) = from.read(&mut buffer) {
            if is_live() && to.write_all(&buffer[..read]).is_err() {
                break;
            }
        }
        if is_live() {
            let _ = to.shutdown(Shutdown::Both);
        } else {
            self.kept_open.lock().unwrap().push(to);
        }
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.state.closed.store(true, SeqCst);
        self.hang_up();
        // Wakes the thread that accepts.
        let _ = TcpStream::connect(("127.0.0.1", self.port));
    }
}
