use datapath_derive::Pojo;

#[derive(Pojo)]
struct Misspelt {
    #[pojo(readonly)]
    port: u16,
}

#[derive(Pojo)]
struct SameName {
    port: u16,
    #[serde(rename = "port")]
    old_port: u16,
}

#[derive(Pojo)]
struct SkippedAndNamed {
    #[pojo(skip, rename = "p")]
    port: u16,
}

#[derive(Pojo)]
struct Twice {
    #[pojo(rename = "a")]
    #[pojo(rename = "b")]
    port: u16,
}

#[derive(Pojo)]
struct NamedIndex(#[pojo(rename = "port")] u16, u16);

#[derive(Pojo)]
#[pojo(rename_all = "camel")]
struct UnknownCase;

#[derive(Pojo)]
#[pojo(computed(name = "area"))]
struct NoGetter;

#[derive(Pojo)]
#[pojo(computed(get = Self::area))]
struct ComputedTwin {
    area: u32,
}

#[derive(Pojo)]
enum SkippedVariant {
    #[pojo(skip)]
    Hidden,
}

#[derive(Pojo)]
struct Borrowing<'a> {
    name: &'a str,
}

#[derive(Pojo)]
union Either {
    number: u8,
}

#[derive(Pojo)]
struct TwoViews {
    #[pojo(serde, text)]
    port: u16,
}

fn main() {}
