//! The fastest way to each answer with serde: types that name only what is wanted.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::{Value, json};

pub trait Answer {
    fn answer(self) -> Value;
}

#[derive(Deserialize)]
pub struct Metadata {
    search_metadata: Count,
}

#[derive(Deserialize)]
struct Count {
    count: u64,
}

impl Answer for Metadata {
    fn answer(self) -> Value {
        self.search_metadata.count.into()
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Venues {
    venue_names: Hall,
}

#[derive(Deserialize)]
struct Hall {
    #[serde(rename = "PLEYEL_PLEYEL")]
    name: String,
}

impl Answer for Venues {
    fn answer(self) -> Value {
        self.venue_names.name.into()
    }
}

#[derive(Deserialize)]
pub struct Features {
    features: [Feature; 1],
}

#[derive(Deserialize)]
struct Feature {
    geometry: Geometry,
}

#[derive(Deserialize)]
struct Geometry {
    r#type: String,
}

impl Answer for Features {
    fn answer(self) -> Value {
        let [feature] = self.features;
        feature.geometry.r#type.into()
    }
}

/// The tweets are filtered while they still borrow from the input.
pub struct EnglishTweets(Value);

#[derive(Deserialize)]
struct Tweets<'a> {
    #[serde(borrow)]
    statuses: Vec<Tweet<'a>>,
}

#[derive(Deserialize)]
struct Tweet<'a> {
    id: u64,
    #[serde(borrow)]
    text: Cow<'a, str>,
    user: User<'a>,
}

#[derive(Deserialize)]
struct User<'a> {
    lang: &'a str,
}

impl<'de> Deserialize<'de> for EnglishTweets {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let english = Tweets::deserialize(deserializer)?
            .statuses
            .into_iter()
            .filter(|tweet| tweet.user.lang == "en");
        Ok(Self(english.map(|tweet| json!({"id": tweet.id, "text": tweet.text})).collect()))
    }
}

impl Answer for EnglishTweets {
    fn answer(self) -> Value {
        self.0
    }
}

impl EnglishTweets {
    pub fn ids_and_texts(&self) -> impl Iterator<Item = (u64, &str)> {
        let tweets = self.0.as_array().into_iter().flatten();
        tweets.filter_map(|tweet| tweet["id"].as_u64().zip(tweet["text"].as_str()))
    }
}
