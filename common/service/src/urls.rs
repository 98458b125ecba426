/// Where the two services are. It has no `Debug`, since the URLs hold passwords.
#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Services")]
pub struct ServiceArgs {
    /// PostgreSQL, as postgresql://USER:PASSWORD@HOST:PORT/DATABASE
    #[arg(long, env = "DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,

    /// RabbitMQ, as amqp://USER:PASSWORD@HOST:PORT/VHOST
    #[arg(long, env = "AMQP_URL", hide_env_values = true, value_name = "URL")]
    amqp_url: Option<String>,
}

/// What is wrong with a URL. It never repeats the URL.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum UrlError {
    #[error(
        "{0} is not set: export it, or pass {1}. `deploy/local start` runs private services and \
         prints their URLs"
    )]
    Missing(&'static str, &'static str),
    #[error("{0} must start with {1}://")]
    Scheme(&'static str, &'static str),
    #[error("{0} is not a valid URL; in a password, write / ? # @ as %2F %3F %23 %40")]
    Malformed(&'static str),
}

impl ServiceArgs {
    pub fn database_url(&self) -> Result<&str, UrlError> {
        checked(&self.database_url, "DATABASE_URL", "--database-url", ["postgres", "postgresql"])
    }

    pub fn amqp_url(&self) -> Result<&str, UrlError> {
        checked(&self.amqp_url, "AMQP_URL", "--amqp-url", ["amqp", "amqps"])
    }
}

fn checked<'a>(
    text: &'a Option<String>,
    variable: &'static str,
    flag: &'static str,
    schemes: [&'static str; 2],
) -> Result<&'a str, UrlError> {
    let text =
        text.as_deref().filter(|text| !text.is_empty()).ok_or(UrlError::Missing(variable, flag))?;
    if !text.split_once("://").is_some_and(|(scheme, _)| schemes.contains(&scheme)) {
        return Err(UrlError::Scheme(variable, schemes[0]));
    }
    let url = url::Url::parse(text).map_err(|_| UrlError::Malformed(variable))?;
    // An unescaped password spills into the parts that messages name, and leaves its @ there.
    let spilled = url.path().contains('@')
        || url.fragment().is_some()
        || url.query_pairs().any(|(key, _)| key.contains('@'));
    if spilled { Err(UrlError::Malformed(variable)) } else { Ok(text) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_password_that_would_be_read_as_an_address_is_refused() {
        for password in ["12/secret", "12?secret", "12#secret", "se/cret"] {
            let database_url = Some(format!("postgres://ann:{password}@db/nehive"));
            let args = ServiceArgs { database_url, amqp_url: None };
            assert_eq!(args.database_url(), Err(UrlError::Malformed("DATABASE_URL")));
        }
    }
}
