// IT++'s sum-product decoder on stored blocks, with libpskh's parity-check matrix. It stops at a codeword
// too.
#include "timing.h"

#include <cstdint>
#include <cstdlib>
#include <itpp/itcomm.h>
#include <vector>

namespace
{

struct Work {
    const int k = static_cast<int>(count_option("k"));
    itpp::LDPC_Code code;
    std::vector<itpp::QLLRvec> words;
    std::vector<uint8_t> decoded;
};

void decode(void *context)
{
    Work &work = *static_cast<Work *>(context);
    itpp::QLLRvec posteriors;
    work.decoded.clear();
    for (const itpp::QLLRvec &word : work.words) {
        work.code.bp_decode(word, posteriors);
        for (int i = 0; i < work.k; i++)
            work.decoded.push_back(posteriors(i) < 0);
    }
}

} // namespace

// The size must have no fillers and whole layers, so that only the first bits are not sent.
int main(int, char **arguments)
{
    keep_options(arguments);
    Work work;
    const size_t count = count_option("ones"), blocks = count_option("blocks");
    const int checks = static_cast<int>(count_option("checks")), n = static_cast<int>(count_option("n"));
    const int bits = work.k + checks;
    auto *ones = static_cast<uint32_t *>(read_array("ones", 2 * count, sizeof(uint32_t)));
    auto *llrs = static_cast<float *>(read_array("llrs", blocks * n, sizeof(float)));
    itpp::LDPC_Parity matrix(checks, bits);
    for (size_t i = 0; i < count; i++)
        matrix.set(static_cast<int>(ones[2 * i]), static_cast<int>(ones[2 * i + 1]), 1);
    work.code.set_code(&matrix, nullptr, false);
    work.code.set_exit_conditions(static_cast<int>(count_option("iterations")), true, false);
    for (size_t block = 0; block < blocks; block++) {
        itpp::vec word = itpp::zeros(bits);
        for (int i = 0; i < n; i++)
            word(bits - n + i) = llrs[block * n + i];
        work.words.push_back(work.code.get_llrcalc().to_qllr(word));
    }
    time_rounds(decode, &work, static_cast<double>(blocks * work.k));
    write_array("theirs", work.decoded.data(), work.decoded.size(), 1);
    std::free(ones);
    std::free(llrs);
}
