//! What all pages share. maud escapes every value that it is given.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use maud::{DOCTYPE, Markup, html};
use store::StoreError;

/// Pages of things that change reload themselves, so they need no script.
const REFRESH_SECONDS: u8 = 3;

pub(super) type Page = Result<Html<String>, Problem>;

pub(super) fn page(title: &str, is_live: bool, content: Markup) -> Html<String> {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                @if is_live { meta http-equiv="refresh" content=(REFRESH_SECONDS); }
                title { (title) " · nehive" }
                link rel="icon" href="data:,";
                link rel="stylesheet" href="/style.css";
            }
            body {
                nav { b { "nehive" } a href="/" { "Campaigns" } a href="/records" { "Records" } a href="/compare" { "Compare" } a href="/workers" { "Workers" } a href="/failures" { "Failures" } }
                main { h1 { (title) } (content) }
            }
        }
    };
    Html(page.into_string())
}

/// A table that scrolls on a narrow screen, or a sentence if it has no rows.
pub(super) fn table(headings: &[&str], rows: Vec<Markup>, if_empty: &str) -> Markup {
    html! {
        @if rows.is_empty() { p.empty { (if_empty) } } @else {
            div.panel { table { tr { @for heading in headings { th { (heading) } } } @for row in rows { tr { (row) } } } }
        }
    }
}

/// Headline figures. Those with no value are left out.
pub(super) fn figures(figures: &[(&str, Option<String>)]) -> Markup {
    html! { dl { @for (name, value) in figures { @if let Some(value) = value { div { dt { (name) } dd { (value) } } } } } }
}

pub(super) enum Problem {
    NotFound,
    Database(String),
}

impl From<StoreError> for Problem {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::NoSuchCampaign(_) => Self::NotFound,
            other => Self::Database(other.to_string()),
        }
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        match self {
            Self::NotFound => (
                StatusCode::NOT_FOUND,
                page(
                    "Not found",
                    false,
                    html! { p.empty { "There is nothing here, or not any more." } },
                ),
            ),
            Self::Database(cause) => (
                StatusCode::SERVICE_UNAVAILABLE,
                page("The database is not available", true, html! { p.notice { (cause) } }),
            ),
        }
        .into_response()
    }
}
