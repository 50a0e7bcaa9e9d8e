// Filters the tweets on standard input with simdjson, as benches/src/outside.rs asks.

#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <exception>
#include <iostream>
#include <iterator>
#include <string>
#include <string_view>
#include <vector>

#include <simdjson.h>

namespace {

struct Tweet {
    std::uint64_t id;
    std::string text;
};

std::vector<Tweet> filter(simdjson::dom::parser& parser, const simdjson::padded_string& json) {
    std::vector<Tweet> english;
    for (const simdjson::dom::element tweet : parser.parse(json)["statuses"]) {
        if (std::string_view(tweet["user"]["lang"]) == "en") {
            english.push_back({tweet["id"], std::string(std::string_view(tweet["text"]))});
        }
    }
    return english;
}

std::vector<Tweet> filter(simdjson::ondemand::parser& parser, const simdjson::padded_string& json) {
    std::vector<Tweet> english;
    simdjson::ondemand::document document = parser.iterate(json);
    for (simdjson::ondemand::object tweet : document["statuses"]) {
        const std::uint64_t id = tweet["id"];
        const std::string_view text = tweet["text"];
        if (std::string_view(tweet["user"]["lang"]) == "en") {
            english.push_back({id, std::string(text)});
        }
    }
    return english;
}

template <typename Parser>
void report(const simdjson::padded_string& json, long runs) {
    Parser parser;
    std::vector<Tweet> english = filter(parser, json);
    const auto start = std::chrono::steady_clock::now();
    for (long run = 0; run < runs; ++run) {
        english = filter(parser, json);
    }
    std::cout << std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count();
    for (const Tweet& tweet : english) {
        std::cout << ' ' << tweet.id << ':' << tweet.text.size();
    }
}

// The variable that caps our vector code caps simdjson's too.
void cap_vector_code() {
    const char* variable = std::getenv("BYTEPATH_SIMD");
    const std::string_view cap = variable == nullptr ? "" : variable;
    const char* name = cap == "avx2" ? "haswell" : cap == "portable" ? "fallback" : "";
    if (const simdjson::implementation* capped = simdjson::get_available_implementations()[name]) {
        simdjson::get_active_implementation() = capped;
    }
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 3) {
        std::cout << "simdjson " << simdjson::SIMDJSON_VERSION_MAJOR << '.'
                  << simdjson::SIMDJSON_VERSION_MINOR << '\n';
        return 0;
    }
    cap_vector_code();
    const simdjson::padded_string json(std::string(std::istreambuf_iterator<char>(std::cin), {}));
    const long runs = std::stol(argv[2]);
    if (std::string_view(argv[1]) == "dom") {
        report<simdjson::dom::parser>(json, runs);
    } else {
        report<simdjson::ondemand::parser>(json, runs);
    }
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
