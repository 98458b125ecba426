//! The bodies of `/metrics` and `/healthz`.

use axum::http::StatusCode;

pub fn health(is_healthy: bool) -> (StatusCode, &'static str) {
    if is_healthy {
        (StatusCode::OK, "ok\n")
    } else {
        (StatusCode::SERVICE_UNAVAILABLE, "a service is not available\n")
    }
}

/// Figures in Prometheus's text format. They are read afresh for each request, so there is no registry.
#[derive(Default)]
pub struct Metrics(String);

impl Metrics {
    pub fn gauge(&mut self, name: &str, help: &str, value: impl Into<f64>) {
        self.family(name, help, "gauge", [(String::new(), value.into())]);
    }

    pub fn counter(&mut self, name: &str, help: &str, value: f64) {
        self.family(name, help, "counter", [(String::new(), value)]);
    }

    pub fn by_campaign<'a>(
        &mut self,
        name: &str,
        help: &str,
        values: impl Iterator<Item = (&'a str, f64)>,
    ) {
        self.family(name, help, "gauge", labelled("campaign", values));
    }

    pub fn by_worker<'a>(
        &mut self,
        name: &str,
        help: &str,
        values: impl Iterator<Item = (&'a str, f64)>,
    ) {
        self.family(name, help, "gauge", labelled("worker", values));
    }

    fn family(
        &mut self,
        name: &str,
        help: &str,
        kind: &str,
        samples: impl IntoIterator<Item = (String, f64)>,
    ) {
        self.0 += &format!("# HELP nehive_{name} {help}\n# TYPE nehive_{name} {kind}\n");
        self.0.extend(
            samples.into_iter().map(|(labels, value)| format!("nehive_{name}{labels} {value}\n")),
        );
    }
}

fn labelled<'a>(
    label: &str,
    values: impl Iterator<Item = (&'a str, f64)>,
) -> impl Iterator<Item = (String, f64)> {
    let escape = |text: &str| text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n");
    values.map(move |(text, value)| (format!("{{{label}=\"{}\"}}", escape(text)), value))
}

impl From<Metrics> for String {
    fn from(metrics: Metrics) -> Self {
        metrics.0
    }
}
