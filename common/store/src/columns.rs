//! Stands in for sqlx's derives, which would compile sqlx, tokio and rustls a second time for the
//! compiler's own use.

/// Reads a struct's fields from the columns of the same names, and any others as they say.
macro_rules! from_row {
    ($name:ident { $($column:ident),* } $(, |$row:ident| { $($field:ident: $value:expr),* })?) => {
        impl sqlx::FromRow<'_, sqlx::postgres::PgRow> for $name {
            fn from_row(row: &sqlx::postgres::PgRow) -> sqlx::Result<Self> {
                use sqlx::Row;
                $(let $row = row;)?
                Ok(Self { $($column: row.try_get(stringify!($column))?,)* $($($field: $value),*)? })
            }
        }
    };
}

/// Lets a wrapper be bound and read as what it wraps.
macro_rules! transparent {
    ($name:ident($inner:ty)) => {
        const _: () = {
            use sqlx::encode::IsNull;
            use sqlx::error::BoxDynError;
            use sqlx::postgres::{PgArgumentBuffer, PgTypeInfo, PgValueRef};
            use sqlx::{Decode, Encode, Postgres, Type};

            impl Type<Postgres> for $name {
                fn type_info() -> PgTypeInfo {
                    <$inner as Type<Postgres>>::type_info()
                }
            }

            impl sqlx::postgres::PgHasArrayType for $name {
                fn array_type_info() -> PgTypeInfo {
                    <$inner as sqlx::postgres::PgHasArrayType>::array_type_info()
                }
            }

            impl Encode<'_, Postgres> for $name {
                fn encode_by_ref(
                    &self,
                    buffer: &mut PgArgumentBuffer,
                ) -> std::result::Result<IsNull, BoxDynError> {
                    Encode::<Postgres>::encode_by_ref(&self.0, buffer)
                }
            }

            impl Decode<'_, Postgres> for $name {
                fn decode(value: PgValueRef<'_>) -> std::result::Result<Self, BoxDynError> {
                    Decode::<Postgres>::decode(value).map(Self)
                }
            }
        };
    };
}

pub(crate) use {from_row, transparent};
