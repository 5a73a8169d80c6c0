// lite MODEL TEXT: SentencePiece Lite's seconds to load the one and to encode the other.
//
// Converting the model to its flat form is left out. It runs with its cache and without, and the
// quicker counts.

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

#include "cached_sentencepiece_lite.h"
#include "sentencepiece_lite.h"
#include "sentencepiece_model.pb.h"
#include "sentencepiece_model_converters.h"

namespace lite = sentencepiece::lite;

static double now() {
    const auto elapsed = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double>(elapsed).count();
}

int main(int count, char** arguments) {
    if (count != 3) return 2;
    std::ifstream model(arguments[1], std::ios::binary), text(arguments[2]);
    sentencepiece::ModelProto proto;
    if (!proto.ParseFromIstream(&model)) return 1;
    const std::string flat = lite::ToFlatbuffer(proto).value();
    std::vector<std::string> lines;
    for (std::string line; std::getline(text, line);) lines.push_back(line);

    const double start = now();
    const lite::SentencePieceLiteProcessor processor{std::string_view(flat)};
    const double loaded = now();
    std::vector<int> ids;
    for (const auto& line : lines) {
        if (processor.Encode(line, &ids) != lite::StatusCode::kOk) return 1;
    }
    const double plain = now();
    lite::TokenCache cache;
    for (const auto& line : lines) {
        const auto status = lite::CachedSentencePieceLite::Encode(processor, cache, line, &ids);
        if (status != lite::StatusCode::kOk) return 1;
    }
    std::cout << loaded - start << ' ' << std::min(plain - loaded, now() - plain) << '\n';
}
