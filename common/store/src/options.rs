//! Reads a PostgreSQL URL. sqlx skips what it does not know, which must never be a demand for security.

use sqlx::postgres::{PgConnectOptions, PgSslMode};

use crate::{Result, StoreError};

/// libpq's variables for the parameters that matter here. The URL overrides them.
const VARIABLES: [(&str, &str); 8] = [
    ("PGSSLMODE", "sslmode"),
    ("PGSSLROOTCERT", "sslrootcert"),
    ("PGREQUIRESSL", "requiressl"),
    ("PGCHANNELBINDING", "channel_binding"),
    ("PGGSSENCMODE", "gssencmode"),
    ("PGREQUIREAUTH", "require_auth"),
    ("PGSSLCRL", "sslcrl"),
    ("PGSSLMINPROTOCOLVERSION", "ssl_min_protocol_version"),
];
const ABOUT_SECURITY: [&str; 8] =
    ["ssl", "tls", "gss", "cert", "require", "verify", "encrypt", "binding"];

pub(crate) fn parse(url: &str) -> Result<PgConnectOptions> {
    let from_environment = VARIABLES.into_iter().filter_map(|(variable, key)| {
        let value = std::env::var(variable).ok().filter(|value| !value.is_empty())?;
        Some((key.to_owned(), value))
    });
    with_defaults(url, from_environment.collect())
}

fn with_defaults(url: &str, defaults: Vec<(String, String)>) -> Result<PgConnectOptions> {
    let invalid = || StoreError::Url("it is not a valid PostgreSQL URL".into());
    let mut url = url::Url::parse(url).map_err(|_| invalid())?;
    let given: Vec<_> = url.query_pairs().into_owned().collect();
    let is_default = |(key, _): &(String, String)| given.iter().all(|(other, _)| other != key);
    let (mut kept, mut root, mut demands_tls) = (Vec::new(), None, false);
    for (key, value) in defaults.into_iter().filter(is_default).chain(given.iter().cloned()) {
        match (&*key, &*value.to_lowercase()) {
            ("sslrootcert" | "ssl-root-cert" | "ssl-ca", _) => root = Some(value),
            ("ssl" | "requiressl", "true" | "1" | "require") => demands_tls = true,
            ("ssl" | "requiressl", "false" | "0")
            | ("channel_binding" | "gssencmode", "disable" | "prefer")
            | ("ssl_min_protocol_version", "tlsv1" | "tlsv1.1" | "tlsv1.2")
            | ("sslcompression" | "sslsni" | "sslnegotiation" | "gsslib", _) => {}
            ("sslmode" | "ssl-mode", mode) if mode.parse::<PgSslMode>().is_err() => {
                return Err(StoreError::Url(
                    "sslmode must be disable, allow, prefer, require, verify-ca or verify-full"
                        .into(),
                ));
            }
            ("sslmode" | "ssl-mode" | "sslcert" | "ssl-cert" | "sslkey" | "ssl-key", _) => {
                kept.push((key, value));
            }
            _ if ABOUT_SECURITY.iter().any(|word| key.to_lowercase().contains(word)) => {
                // After a password with a bare &, the key would be a part of it.
                let follows_password = kept.iter().any(|(key, _)| key == "password");
                return Err(StoreError::Url(format!(
                    "nehive cannot do what {} asks: use sslmode=verify-full in its place",
                    if follows_password { "a parameter" } else { &key }
                )));
            }
            _ => kept.push((key, value)),
        }
    }
    url.query_pairs_mut().clear().extend_pairs(kept);
    let mut options: PgConnectOptions = url.as_str().parse().map_err(|_| invalid())?;
    let mode = match options.get_ssl_mode() {
        PgSslMode::Disable | PgSslMode::Allow | PgSslMode::Prefer if demands_tls => {
            PgSslMode::Require
        }
        mode => mode,
    };
    // As libpq does.
    let mode = match (root.as_deref(), mode) {
        (Some("system"), _) => PgSslMode::VerifyFull,
        (Some(_), PgSslMode::Require) => PgSslMode::VerifyCa,
        _ => mode,
    };
    options = match root {
        Some(root) if root == "system" => options.ssl_root_cert_from_pem(Vec::new()),
        Some(root) => options.ssl_root_cert(root),
        None => options,
    };
    // PgBouncer refuses extra_float_digits, which binary results do not need.
    Ok(options.ssl_mode(mode).extra_float_digits(None).application_name("nehive"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mode(query: &str, defaults: &[(&str, &str)]) -> String {
        let defaults = defaults.iter().map(|&(key, value)| (key.into(), value.into())).collect();
        match with_defaults(&format!("postgresql://ann@db/nehive?{query}"), defaults) {
            Ok(options) => format!("{:?}", options.get_ssl_mode()),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn a_demand_for_tls_is_met_or_refused() {
        for (query, expected) in [
            ("sslmode=disable&connect_timeout=5&channel_binding=prefer", "Disable"),
            ("sslmode=prefer&ssl=true", "Require"),
            ("sslmode=disable&requiressl=1", "Require"),
            ("sslmode=verify-full&ssl=true", "VerifyFull"),
            ("sslrootcert=ca.crt&sslmode=require", "VerifyCa"),
            ("sslrootcert=system", "VerifyFull"),
            ("sslmode=required", "sslmode must be"),
            ("sslmod=require", "what sslmod asks"),
            ("channel_binding=require", "what channel_binding asks"),
            ("gssencmode=require", "what gssencmode asks"),
            ("ssl_min_protocol_version=TLSv1.3", "what ssl_min_protocol_version asks"),
            ("password=my&tlsecret", "what a parameter asks"),
        ] {
            assert!(mode(query, &[]).contains(expected), "{query}: {}", mode(query, &[]));
        }
    }

    #[test]
    fn the_environment_counts_where_the_url_is_silent() {
        assert_eq!(mode("sslmode=require", &[("sslrootcert", "ca.crt")]), "VerifyCa");
        let binding = [("channel_binding", "require")];
        assert!(mode("", &binding).contains("channel_binding"));
        assert_eq!(mode("channel_binding=disable&sslmode=allow", &binding), "Allow");
    }
}
