//! Nothing that serde hides is printed, though a path that names it still reaches it.

use std::collections::BTreeMap;

use datapath::pojo::{self, Pojo};
use datapath::{Query, Value};
use serde::{Serialize, Serializer};

use crate::support::{assign, get, json_of, refusal};

const SECRET: &str = "hunter2";

#[derive(Pojo, Serialize)]
struct Account {
    user: String,
    #[serde(skip_serializing)]
    password: String,
    #[serde(serialize_with = "stars")]
    token: String,
    #[serde(skip_serializing)]
    keys: BTreeMap<String, u8>,
    #[serde(skip_serializing)]
    pin: u16,
    seal: Seal,
    by_seal: BTreeMap<Seal, u8>,
    #[serde(flatten)]
    flat: Generic<u8>,
    list: Vec<Option<Generic<u8>>>,
}

#[derive(Pojo, Serialize)]
struct Generic<T> {
    open: T,
    #[serde(skip_serializing)]
    answer: String,
    #[serde(serialize_with = "stars")]
    hint: String,
}

#[derive(Pojo, PartialEq, Eq, PartialOrd, Ord)]
struct Seal(String);

impl Serialize for Seal {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        stars(self, to)
    }
}

fn stars<T, S: Serializer>(_: &T, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str("***")
}

fn account() -> Account {
    let generic = || Generic { open: 1, answer: SECRET.into(), hint: SECRET.into() };
    Account {
        user: "ann".into(),
        password: SECRET.into(),
        token: SECRET.into(),
        keys: [(SECRET.into(), 1)].into(),
        pin: 0,
        seal: Seal(SECRET.into()),
        by_seal: [(Seal(SECRET.into()), 1)].into(),
        flat: generic(),
        list: vec![Some(generic())],
    }
}

const PATHS: [&str; 12] = [
    "password",
    "token",
    "keys",
    "seal",
    "seal.0",
    "by_seal",
    "answer",
    "hint",
    "flat",
    "flat.answer",
    "list",
    "list.0.hint",
];

#[track_caller]
fn assert_silent(printed: &str) {
    assert!(!printed.contains(SECRET), "{printed}");
}

#[test]
fn a_search_gives_what_it_gives_on_serdes_json() {
    let (account, json) = (account(), Value::from_serialize(&account()).unwrap());
    for path in PATHS.into_iter().chain([".", "list[0]", "list.answer", "pasword"]) {
        for rest in
            ["", "||password=hunter2", "||token=hunter*", "||.=*hunter*", "||||password,hint"]
        {
            let query: Query = format!("{path}{rest}").parse().unwrap();
            let printed = format!("{:?}", query.search(&account));
            assert_eq!(printed, format!("{:?}", query.search(&json)));
            assert!(!printed.contains(SECRET) || rest.contains(SECRET), "{printed}");
        }
    }
}

#[test]
fn json_text_and_listings_leave_it_out() {
    let accounts = [account()];
    assert_eq!(json_of(&accounts), serde_json::to_string(&accounts).unwrap());
    for path in ["0", "0.@toString", "0.seal", "0.seal.@toString", "0.by_seal", "0.flat", "0.list"]
    {
        assert_silent(&get(&accounts, path));
    }
    let as_map = pojo::get_as::<BTreeMap<String, Value>>(&accounts, "0").unwrap().unwrap();
    assert_silent(&format!("{as_map:?}"));
    let listed = pojo::paths(&accounts).unwrap();
    assert_silent(&format!("{listed:?}"));
    let value = |path| listed.iter().find(|info| info.path() == path).unwrap().value().cloned();
    assert_eq!(
        ["0.password", "0.token", "0.seal"].map(value),
        [None, Some("***".into()), Some("***".into())]
    );
}

#[test]
fn errors_leave_it_out() {
    #[derive(Pojo)]
    struct LookAlike {
        open: u8,
        answer: u8,
        hint: u8,
    }
    #[derive(Pojo)]
    enum Choice {
        One,
    }
    fn message<T: Pojo>(path: &str) -> String {
        pojo::get_as::<T>(&account(), path).err().unwrap().to_string()
    }

    for path in PATHS {
        for message in [
            message::<u8>,
            message::<Vec<bool>>,
            message::<BTreeMap<u8, bool>>,
            message::<LookAlike>,
            message::<Choice>,
        ] {
            assert_silent(&message(path));
        }
    }
    assert!(message::<u8>("user").contains("`ann`"));
    assert_eq!(
        refusal(&mut account(), "pin", SECRET),
        "the value does not fit `u16`; serde hides some of it, so no more is told"
    );
    assert_silent(&refusal(&mut account(), "keys.a", SECRET));
}

#[test]
fn a_path_that_names_it_reads_and_writes_it() {
    let mut account = account();
    assert_eq!(
        ["password", "token", "answer", "seal.0"].map(|path| get(&account, path)),
        [SECRET; 4]
    );
    assign(&mut account, &["password=a", "token=b", "answer=c", "seal=d"]);
    let copy = (&account as &dyn Pojo).convert::<Account>().unwrap();
    assert_eq!([copy.password, copy.token, copy.flat.answer, copy.seal.0], ["a", "b", "c", "d"]);
}

#[test]
fn a_skipped_field_stays_hidden_inside_what_a_function_writes() {
    #[derive(Pojo, Serialize, Clone)]
    struct Login {
        user: u8,
        #[pojo(skip)]
        #[serde(rename = "key")]
        password: &'static str,
    }
    #[derive(Pojo, Serialize, Clone)]
    struct Unnamed(#[pojo(skip)] &'static str);
    #[derive(Pojo, Serialize)]
    struct Door {
        key: u8,
        login: Login,
    }
    mod same {
        pub fn serialize<T: serde::Serialize, S: serde::Serializer>(
            value: &T,
            to: S,
        ) -> Result<S::Ok, S::Error> {
            value.serialize(to)
        }
    }
    fn keyed<S: Serializer>(logins: &[Login], to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(logins.iter().map(|login| (login.user, login)))
    }
    #[derive(Pojo, Serialize)]
    struct Fields {
        #[serde(with = "same")]
        doors: BTreeMap<String, Door>,
        #[serde(serialize_with = "keyed")]
        logins: Vec<Login>,
        #[serde(with = "same")]
        unnamed: (u8, Unnamed),
        #[serde(flatten, with = "same")]
        flat: Login,
    }
    #[derive(Pojo, Serialize)]
    struct Open<T>(T, #[serde(with = "same")] Login);
    #[derive(Pojo, Serialize)]
    #[serde(transparent)]
    struct Transparent(#[serde(with = "same")] Login);
    #[derive(Pojo, Serialize)]
    enum Variant {
        #[serde(serialize_with = "same::serialize")]
        One(Login),
    }
    #[derive(Pojo, Serialize, Clone)]
    #[serde(into = "Vec<Login>")]
    struct Converted {
        login: Login,
    }
    impl From<Converted> for Vec<Login> {
        fn from(converted: Converted) -> Self {
            vec![converted.login]
        }
    }

    let login = || Login { user: 1, password: SECRET };
    let fields = Fields {
        doors: [("key".into(), Door { key: 2, login: login() })].into(),
        logins: vec![login()],
        unnamed: (3, Unnamed(SECRET)),
        flat: login(),
    };
    assert_eq!(
        json_of(&fields),
        r#"{"doors":{"key":{"key":2,"login":{"user":1}}},"logins":{"1":{"user":1}},"unnamed":[3,null],"user":1}"#
    );
    assert_silent(&format!("{:?}", pojo::paths(&fields).unwrap()));
    assert_eq!(json_of(&Open(0, login())), r#"[0,{"user":1}]"#);
    assert_eq!(json_of(&Transparent(login())), r#"{"user":1}"#);
    assert_eq!(json_of(&Variant::One(login())), r#"{"One":{"user":1}}"#);
    assert_eq!(json_of(&Converted { login: login() }), r#"[{"user":1}]"#);

    #[derive(Pojo, Serialize)]
    struct Session {
        id: u8,
        #[pojo(skip)]
        #[serde(flatten)]
        cookies: BTreeMap<&'static str, &'static str>,
    }
    #[derive(Pojo, Serialize)]
    struct Sessions(#[serde(with = "same")] Vec<Session>);
    let session = Session { id: 4, cookies: [("token", SECRET)].into() };
    assert_eq!(json_of(&Sessions(vec![session])), r#"[{"id":4}]"#);
}

#[derive(Pojo, Serialize, serde::Deserialize, Clone, PartialEq)]
struct Member {
    user: String,
    is_active: bool,
    #[pojo(skip)]
    password: String,
    #[pojo(skip)]
    #[serde(skip)]
    is_admin: bool,
}

fn member() -> Member {
    Member { user: "ann".into(), is_active: true, password: SECRET.into(), is_admin: true }
}

/// The JSON of `value`, of which no other view may tell the secret either.
#[track_caller]
fn silent_json(value: &dyn Pojo) -> String {
    assert_silent(&format!("{value:?} {:?}", pojo::paths(value).unwrap()));
    value.to_string()
}

#[test]
fn a_function_cannot_show_a_skipped_field_in_another_form() {
    macro_rules! written_by {
        (|$member:ident| $written:expr) => {{
            fn write<S: Serializer>(members: &[Member], to: S) -> Result<S::Ok, S::Error> {
                let $member = &members[0];
                $written.serialize(to)
            }
            #[derive(Pojo, Serialize)]
            struct Club {
                #[serde(serialize_with = "write")]
                members: Vec<Member>,
                #[serde(serialize_with = "stars")]
                token: u8,
                #[pojo(skip)]
                key: u8,
            }
            silent_json(&Club { members: vec![member()], token: 1, key: 2 })
        }};
    }
    let withheld = [
        written_by!(|it| BTreeMap::from([("name", &it.user), ("pw", &it.password)])),
        written_by!(|it| BTreeMap::from([("user", &it.password)])),
        written_by!(|it| BTreeMap::from([(&it.password, ())])),
        written_by!(|it| format!("{}:{}", it.user, it.password)),
        written_by!(|it| it.password.as_bytes()),
        written_by!(|it| (&it.user, it.is_admin)),
    ];
    assert_eq!(withheld, [r#"{"token":"***"}"#; 6]);
    assert_eq!(
        written_by!(|it| BTreeMap::from([(&it.user, it)])),
        r#"{"members":{"ann":{"user":"ann","is_active":true}},"token":"***"}"#
    );
}

#[test]
fn nor_can_any_other_code_that_serde_runs() {
    fn text<S: Serializer>(text: &str, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(text)
    }
    fn password<S: Serializer>(member: &Member, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&member.password)
    }
    #[derive(Pojo, Serialize)]
    struct Tuple(
        u8,
        #[pojo(skip)]
        #[serde(serialize_with = "text")]
        String,
    );
    #[derive(Pojo, Serialize)]
    struct Generic<T>(T, #[serde(serialize_with = "password")] Member);
    #[derive(Pojo, Serialize)]
    enum Variant {
        #[serde(serialize_with = "password")]
        One(Member),
    }
    #[derive(Pojo, Serialize, Clone)]
    #[serde(into = "String")]
    struct Converted(Member);
    impl From<Converted> for String {
        fn from(converted: Converted) -> Self {
            converted.0.password
        }
    }
    #[derive(Pojo)]
    struct ByHand {
        id: u8,
        #[pojo(skip)]
        key: String,
    }
    impl Serialize for ByHand {
        fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
            use serde::ser::SerializeMap;
            let mut map = to.serialize_map(None)?;
            map.serialize_entry("id", &self.id)?;
            map.serialize_entry("url", &format!("https://{}@", self.key))?;
            map.serialize_entry(&self.key, &self.id)?;
            map.end()
        }
    }

    assert_eq!(silent_json(&Tuple(1, SECRET.into())), "[1,null]");
    assert_eq!(silent_json(&Generic(1, member())), "[1,null]");
    assert_eq!(silent_json(&Variant::One(member())), "{}");
    assert_eq!(silent_json(&Converted(member())), "null");
    assert_eq!(silent_json(&ByHand { id: 1, key: SECRET.into() }), r#"{"id":1}"#);
}

#[test]
fn a_serde_field_neither_shows_nor_loses_what_its_type_skips() {
    #[derive(Pojo)]
    struct Club {
        #[pojo(serde)]
        members: Vec<Member>,
    }
    let mut club = Club { members: vec![Member { is_admin: false, ..member() }] };
    assert_eq!(silent_json(&club), r#"{"members":[{"user":"ann","is_active":true}]}"#);
    assert!(pojo::get(&club, "members.0.password").unwrap().is_none());
    assert!(refusal(&mut club, "members.0.user", "bob").contains("what is skipped"));
    assert_eq!(club.members[0].password, SECRET);
}

#[test]
fn a_key_that_serde_refuses_to_write_is_an_error() {
    #[derive(Pojo, Serialize, PartialEq, Eq, PartialOrd, Ord)]
    enum Key {
        #[serde(skip_serializing)]
        Hidden,
    }
    let map: &dyn Pojo = &BTreeMap::from([(Key::Hidden, 1)]);
    assert_eq!(map.to_value().unwrap_err().kind(), datapath::ErrorKind::Conversion);
}
