# Meters for any stream of samples: its power, and its spectrum. Their memory does not grow, and a reading can
# be taken at any time.

"""
    Meter(antennas; oversampling = 1)

Measures the sum power, |s|² summed over the antennas, of the samples that `process!` gives it.

Levels in dB are relative to the mean of all samples, so leave out the ramps of a short burst. With an
`oversampling` above 1 it interpolates so many points for each sample, and finds the peaks between them.
"""
Meter(antennas::Real; oversampling = 1) =
    set!(create(Meter, C.pskh_meter_create, antennas), C.pskh_meter_set_oversampling,
         whole("oversampling", oversampling))

"""
    process!(meter, samples)
    process!(spectrum, samples)

Adds antennas × samples to the measurement, and gives the instrument.
"""
function process!(instrument::Union{Meter, Spectrum}, samples)
    input, process = signal("samples", samples, antennas(instrument)), c_function(instrument, :process)
    add(piece) = ask(process, instrument, column(input, first(piece)), length(piece))
    GC.@preserve input holding(() -> in_pieces(add, columns(input)), instrument)
    return instrument
end

@getter samples(Meter)::Int "The number of samples that a meter has had."
@getter mean_power(Meter)::Float64 "A meter's mean sum power per sample."

"A meter's peak-to-average sum power ratio. A peak grows with the length of the stream."
paspr_db(meter::Meter) = output(Cdouble, C.pskh_meter_paspr_db, meter)

"A meter's peak-to-average power ratio for each antenna."
function papr_db(meter::Meter)
    reading(antenna) = output(Cdouble, C.pskh_meter_papr_db, meter, antenna - 1)
    return holding(() -> map(reading, 1:antennas(meter)), meter)::Vector{Float64}
end

"""
    ccdf(meter, level_db)

The share of samples above a level. For several levels, broadcast it.
"""
ccdf(meter::Meter, level_db::Real) = output(Cdouble, C.pskh_meter_ccdf, meter, level_db)

"""
    quantile_db(meter, share)

The level in dB that a share of the samples does not exceed, to 0.01 dB.
"""
quantile_db(meter::Meter, share::Real) = output(Cdouble, C.pskh_meter_quantile_db, meter, share)

"""
    Spectrum(antennas, samples_per_symbol; bins = nothing)

Estimates by Welch's method the power spectrum, summed over the antennas, of the samples that `process!` gives
it. Frequencies are in units of the symbol rate. `bins` is the length of a segment, a power of two.
"""
Spectrum(antennas, samples_per_symbol; bins = nothing) =
    create(Spectrum, C.pskh_spectrum_create, antennas, samples_per_symbol, optional("bins", bins))

@getter bins(Spectrum)::Int "The number of a spectrum's frequencies."

"Where a spectrum's `density` is taken, in rising order."
function frequencies(spectrum::Spectrum)
    count, rate = bins(spectrum), made_with(spectrum.recipe, :samples_per_symbol)::Float64
    return [(bin / count - 0.5) * rate for bin in 0:(count - 1)]
end

"A spectrum's power spectral density. Its integral is the mean sum power per sample."
density(spectrum::Spectrum) = filled(Vector{Float64}(undef, bins(spectrum)), C.pskh_spectrum_density, spectrum)

"""
    bandwidth(spectrum; share = 0.99)

The two-sided bandwidth that holds a share of the power.
"""
bandwidth(spectrum::Spectrum; share = DEFAULT.share) = output(Cdouble, C.pskh_spectrum_bandwidth, spectrum, share)

"""
    efficiency(spectrum, bits; share = 0.99)

The spectral efficiency in bit/s/Hz: the bits per symbol over that bandwidth.
"""
efficiency(spectrum::Spectrum, bits; share = DEFAULT.share) =
    output(Cdouble, C.pskh_spectrum_efficiency, spectrum, bits, share)

"""
    leakage_db(spectrum, width; spacing = nothing)

The power in the worse neighbouring channel over that in the channel around frequency 0. The channels are
`width` wide, and `spacing` apart; by default they touch.
"""
leakage_db(spectrum::Spectrum, width; spacing = nothing) =
    output(Cdouble, C.pskh_spectrum_leakage_db, spectrum, width, something(spacing, width))
