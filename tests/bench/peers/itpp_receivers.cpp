// IT++ on libpskh's stored frames of QPSK: the exact LLRs of its full enumeration, or the decisions of its
// sphere decoder. Both go to the file "theirs" as floats, one for each real dimension.
#include "timing.h"

#include <cstdlib>
#include <itpp/itcomm.h>
#include <string>
#include <vector>

namespace
{

using Sample = std::complex<float>;

struct Frames {
    const int antennas = static_cast<int>(count_option("antennas"));
    const int length = static_cast<int>(count_option("length"));
    const double n0 = real_option("n0");
    std::vector<itpp::cmat> channels;
    std::vector<itpp::cvec> observations;
    std::vector<float> results;
    double first_radius = 0;

    Frames()
    {
        const size_t count = count_option("frames");
        auto *matrices =
            static_cast<Sample *>(read_array("matrices", count * antennas * antennas, sizeof(Sample)));
        auto *received =
            static_cast<Sample *>(read_array("received", count * length * antennas, sizeof(Sample)));
        channels.assign(count, itpp::cmat(antennas, antennas));
        observations.assign(count * length, itpp::cvec(antennas));
        for (size_t i = 0; i < count * antennas * antennas; i++)
            channels[i / antennas / antennas](i / antennas % antennas, i % antennas) = matrices[i];
        for (size_t i = 0; i < count * length * antennas; i++)
            observations[i / antennas](i % antennas) = received[i];
        results.resize(2 * count * length * antennas);
        std::free(matrices);
        std::free(received);
    }
};

// Gives ln P(+)/P(−) of each coordinate. IT++ sends unit energy on each antenna.
void demap(void *context)
{
    Frames &frames = *static_cast<Frames *>(context);
    const int bits = 2 * frames.antennas;
    itpp::ND_UQAM modem(frames.antennas, 4);
    const itpp::cvec of_zeros = modem.modulate_bits(itpp::zeros_b(bits));
    std::vector<int> dimensions(bits);
    std::vector<double> signs(bits);
    for (int bit = 0; bit < bits; bit++) {
        itpp::bvec label = itpp::zeros_b(bits);
        label(bit) = 1;
        const itpp::cvec change = of_zeros - modem.modulate_bits(label);
        const int antenna = itpp::max_index(itpp::abs(change));
        const bool is_real = std::abs(change(antenna).real()) > 1;
        dimensions[bit] = 2 * antenna + !is_real;
        signs[bit] = (is_real ? change(antenna).real() : change(antenna).imag()) > 0 ? 1 : -1;
    }
    const itpp::QLLRvec priors = itpp::zeros_i(bits);
    itpp::QLLRvec llrs;
    const itpp::LLR_calc_unit units = modem.get_llrcalc();
    for (size_t k = 0; k < frames.observations.size(); k++) {
        if (k % frames.length == 0)
            modem.init_soft_demodulator(frames.channels[k / frames.length] / std::sqrt(frames.antennas),
                                        frames.n0);
        modem.demodulate_soft_bits(frames.observations[k], priors, llrs,
                                   itpp::Modulator_ND::FULL_ENUM_LOGMAP);
        for (int bit = 0; bit < bits; bit++)
            frames.results[k * bits + dimensions[bit]] =
                static_cast<float>(signs[bit] * units.to_double(llrs(bit)));
    }
}

// Its sphere decoder is real. PA-PSK lies on the axes, so its points are those of ±1 ± j turned by 45°.
void decode_spheres(void *context)
{
    Frames &frames = *static_cast<Frames *>(context);
    const int n = frames.antennas;
    const std::complex<double> turn = std::polar(1 / std::sqrt(2.0 * n), itpp::pi / 4);
    itpp::ND_UPAM modem(2 * n, 2);
    itpp::mat channel;
    itpp::QLLRvec llrs;
    for (size_t k = 0; k < frames.observations.size(); k++) {
        if (k % frames.length == 0) {
            const itpp::cmat h = frames.channels[k / frames.length] * turn;
            channel = itpp::concat_vertical(itpp::concat_horizontal(itpp::real(h), -itpp::imag(h)),
                                            itpp::concat_horizontal(itpp::imag(h), itpp::real(h)));
        }
        const itpp::cvec &y = frames.observations[k];
        modem.sphere_decoding(itpp::concat(itpp::real(y), itpp::imag(y)), channel, frames.first_radius, 1e3,
                              1.5, llrs);
        const itpp::vec x = modem.modulate_bits(llrs < 0);
        for (int t = 0; t < n; t++) {
            const std::complex<double> point = std::complex<double>(x(t), x(n + t)) * turn;
            frames.results[2 * (k * n + t)] = static_cast<float>(point.real());
            frames.results[2 * (k * n + t) + 1] = static_cast<float>(point.imag());
        }
    }
}

} // namespace

int main(int count, char **arguments)
{
    keep_options(arguments);
    Frames frames;
    const bool is_sphere = count > 1 && std::string(arguments[1]) == "sphere";
    if (is_sphere) // in units of the noise's mean length
        frames.first_radius = real_option("radius") * std::sqrt(frames.antennas * frames.n0);
    time_rounds(is_sphere ? decode_spheres : demap, &frames, static_cast<double>(frames.observations.size()));
    write_array("theirs", frames.results.data(), frames.results.size(), sizeof(float));
}
