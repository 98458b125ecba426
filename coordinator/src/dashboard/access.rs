//! Who may see the dashboard.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{
    AUTHORIZATION, CONTENT_SECURITY_POLICY, HOST, WWW_AUTHENTICATE, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{StatusCode, uri::Authority};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::prelude::*;

const POLICY: &str = "default-src 'none'; style-src 'self'; img-src data:; frame-ancestors 'none'";

#[derive(Clone)]
pub(crate) enum Access {
    /// Requests addressed to loopback. A foreign page could otherwise point its own name there.
    Local,
    /// Requests with the token, as a bearer token or as the password that a browser asks for.
    Token(Arc<str>),
    Anyone,
}

pub(super) async fn guard(State(access): State<Access>, request: Request, next: Next) -> Response {
    let [host, authorization] = [HOST, AUTHORIZATION].map(|name| {
        request.headers().get(name).and_then(|value| value.to_str().ok()).unwrap_or("").to_owned()
    });
    match access {
        Access::Local if !is_loopback(&host) => {
            (StatusCode::FORBIDDEN, "without a token, the dashboard answers only as localhost\n")
                .into_response()
        }
        Access::Token(token)
            if !secret(&authorization).is_some_and(|given| equal(&given, token.as_bytes())) =>
        {
            let challenge = [(WWW_AUTHENTICATE, r#"Basic realm="nehive""#)];
            (
                StatusCode::UNAUTHORIZED,
                challenge,
                "give the token as the password, with any user name\n",
            )
                .into_response()
        }
        _ => (
            [(CONTENT_SECURITY_POLICY, POLICY), (X_CONTENT_TYPE_OPTIONS, "nosniff")],
            next.run(request).await,
        )
            .into_response(),
    }
}

fn is_loopback(host: &str) -> bool {
    host.parse::<Authority>().is_ok_and(|authority| {
        let host = authority.host().trim_matches(['[', ']']);
        host == "localhost" || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
    })
}

fn secret(authorization: &str) -> Option<Vec<u8>> {
    match authorization.split_once(' ')? {
        ("Bearer", token) => Some(token.into()),
        ("Basic", login) => BASE64_STANDARD
            .decode(login)
            .ok()?
            .splitn(2, |&byte| byte == b':')
            .nth(1)
            .map(Vec::from),
        _ => None,
    }
}

/// Takes as long wherever the two differ.
fn equal(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && a.iter().zip(b).fold(0, |difference, (a, b)| difference | (a ^ b)) == 0
}
