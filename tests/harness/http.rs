//! Plain HTTP, for the dashboard and the probes.

use std::io::{Read, Write};
use std::net::TcpStream;

use crate::Process;

/// Where a process that was given port 0 listens.
pub fn address(process: &Process) -> String {
    process.wait_for_log("listening on");
    process.log().split("http://").nth(1).unwrap().split_whitespace().next().unwrap().to_owned()
}

/// The whole response to a request with these header lines.
pub fn request(address: &str, method_and_path: &str, headers: &str) -> String {
    let (mut stream, mut response) = (TcpStream::connect(address).unwrap(), String::new());
    write!(stream, "{method_and_path} HTTP/1.0\r\n{headers}\r\n\r\n").unwrap();
    stream.read_to_string(&mut response).unwrap();
    response
}

pub fn get(address: &str, path: &str) -> String {
    request(address, &format!("GET {path}"), "Host: localhost")
}
