//! Generated texts. Each function gives about `len` bytes of UTF-8.

use fastrand::Rng;

const ENGLISH: &str = "the quick brown fox jumps over a lazy dog while every small boat drifts \
    past our old harbour wall and nobody asks where it goes";
const FRENCH: &str = "le petit bateau dérive devant notre vieux port et personne ne demande où il \
    va quand la marée monte très tôt dans une lumière de fin d’été";
const RUSSIAN: &str = "маленькая лодка плывёт мимо нашей старой гавани и никто не спрашивает куда \
    она идёт когда рано утром начинается прилив";
const JAPANESE: &str = "小さな 舟が 古い 港の 前を 流れて いく、 朝早く 潮が 満ちる とき 誰も 行き先を \
    尋ねない。 東京 天気 予報 電車 時間 データ ファイル";

fn lines(words: &str, separator: &str, len: usize) -> String {
    let words: Vec<&str> = words.split(' ').collect();
    let (mut rng, mut text) = (Rng::with_seed(1), String::new());
    while text.len() < len {
        let line: Vec<&str> =
            (0..rng.usize(8..30)).map(|_| words[rng.usize(..words.len())]).collect();
        text += &line.join(separator);
        text += "\n";
    }
    text
}

pub fn ascii(len: usize) -> String {
    lines(ENGLISH, " ", len)
}

pub fn french(len: usize) -> String {
    lines(FRENCH, " ", len)
}

pub fn russian(len: usize) -> String {
    lines(RUSSIAN, " ", len)
}

/// Russian in which hardly a word comes twice. A guess counts each word once, so this is its
/// hardest case.
pub fn varied_russian(len: usize) -> String {
    varied(RUSSIAN, len)
}

pub fn varied_french(len: usize) -> String {
    varied(FRENCH, len)
}

/// Lines of the words that join the start of one of `words` to the end of another.
fn varied(words: &str, len: usize) -> String {
    let words: Vec<Vec<char>> = words.split(' ').map(|word| word.chars().collect()).collect();
    let mut joined = Vec::new();
    for (first, second) in words.iter().flat_map(|first| words.iter().map(move |s| (first, s))) {
        for start in first.len().div_ceil(2)..=first.len() {
            joined
                .push(String::from_iter(first[..start].iter().chain(&second[second.len() / 2..])));
        }
    }
    lines(&joined.join(" "), " ", len)
}

pub fn cjk(len: usize) -> String {
    lines(JAPANESE, "", len)
}

/// Records that are mostly ASCII, with runs of CJK and some emoji.
pub fn json(len: usize) -> String {
    let (english, japanese) = (ascii(len), cjk(len));
    let (mut rng, mut text) = (Rng::with_seed(2), String::new());
    for (about, message) in english.lines().zip(japanese.lines()) {
        let (id, mood) = (rng.u64(..), ["", "", " 😀", " 🚀🎉"][rng.usize(..4)]);
        text += &format!(
            r#"{{"id":{id},"text":"{message}{mood}","user":{{"description":"{about}","verified":false,"url":"https://example.com/users/{id}"}},"in_reply_to_status_id":null,"retweet_count":0}}"#
        );
        text += "\n";
        if text.len() >= len {
            break;
        }
    }
    text
}
