@testset "handles and results are values" begin
    @testset "they broadcast as scalars" begin
        curve = PSKH.simulate.(short_link(), 0:2:4)
        @test (curve .== curve[2]) == [false, true, false]
    end

    @testset "equal ones are those that were made and set alike" begin
        same(a, b) = a == b && isequal(a, b) && hash(a) == hash(b)
        @test same(code, PSKH.Constellation(out -> C.pskh_constellation_create_catalog(out, 2, 16, 0)))
        @test same(PSKH.constellation([1 -1]), PSKH.constellation([2.0 -2.0]))
        @test code != PSKH.papsk(2, 16)
        @test same(PSKH.si(code; rolloff = 1), PSKH.si(copy(code); rolloff = 1.0))
        @test PSKH.si(code) != PSKH.si(code; rolloff = 0.3)
        @test PSKH.si(code) != PSKH.si(PSKH.papsk(2, 16))
        @test PSKH.si(code) != code

        link = short_link()
        @test same(link, deepcopy(link))
        @test link != set!(copy(link), :simulation_set_seed, 2)
        @test same(link, set!(copy(link), :simulation_set_precision, 0.0))
        @test C.pskh_simulation_set_precision(link, -1) == C.PSKH_ERROR_ARGUMENT && same(link, short_link())
        @test same(PSKH.simulate(link, 3), PSKH.simulate(link, 3))
        @test same(run(link, 3), sent(run(link, 3))) && run(link, 3) != run(link, 4)
        @test same(PSKH.paths(PSKH.rayleigh(2)), PSKH.paths(PSKH.rayleigh(2)))
        @test PSKH.paths(PSKH.rayleigh(2)) != PSKH.paths(PSKH.rayleigh(2; seed = 2))
        @test PSKH.simulate(link, 3) != PSKH.simulate(short_link(51), 3)
    end

    @testset "every kind is copied, sent and closed" begin
        shaper = PSKH.rrc(code; samples_per_symbol = 4)
        for handle in Any[code, shaper, PSKH.SymbolModel(shaper), PSKH.PeakReducer(shaper), PSKH.awgn(2),
                          PSKH.rapp(shaper, :sum_power, 3), PSKH.Demodulator(shaper), PSKH.Equalizer(shaper),
                          PSKH.ls(shaper, 8), PSKH.ml(shaper), PSKH.Demapper(PSKH.ml(shaper)), PSKH.Meter(2),
                          PSKH.Synchronizer(shaper, 10), PSKH.Sender(shaper), PSKH.Receiver(shaper),
                          PSKH.Spectrum(2, 4), PSKH.nr_ldpc(40, 80), short_link(),
                          PSKH.Designer(C.pskh_designer_create)]
            twin = copy(handle)
            @test twin == handle == sent(handle)
            close(twin)
            @test endswith(repr(twin), "(closed)") && isopen(handle)
            @test_throws ArgumentError copy(twin)
        end
    end

    @testset "the place in a stream counts" begin
        fresh, started = PSKH.rrc(code), PSKH.rrc(code)
        PSKH.process!(started, [1, 2])
        @test started != fresh
        @test started == copy(started)
        @test set!(started, :modulator_reset) == fresh
    end

    @testset "they show what they are" begin
        @test repr(PSKH.papsk(1, 4)) == "PSKH.Constellation(1×4, fingerprint = 555ccc36ee0c5310)"
        @test repr(PSKH.rrc(code)) ==
              "PSKH.Modulator(rrc, constellation = 2×16, rolloff = 0.25, samples_per_symbol = 8)"
        @test repr(set!(PSKH.rayleigh(2, 3), :channel_set_doppler, 0.01)) ==
              "PSKH.Channel(rayleigh, tx = 2, rx = 3, seed = 1, doppler = 0.01)"
        link = short_link()
        @test repr(link) == "PSKH.Simulation(constellation 2x16, modulator rrc rolloff=0.25 samples_per_symbol=8 " *
                            "span=16, detector ml, frame_length 100, channel rayleigh tx=2 rx=2)"
        @test repr(PSKH.PeakReducer(PSKH.rrc(code))) ==
              "PSKH.PeakReducer(modulator = rrc, arrangement = :sum_power)"
        @test repr(PSKH.Estimate([1 2], 0.5)) == "PSKH.Estimate(matrix = 1×2 Matrix{ComplexF32}, n0 = 0.5)"
        @test occursin("\n  channel rayleigh tx=2 rx=2\n", repr("text/plain", link))
        rates = PSKH.simulate(link, 4)
        @test endswith(repr(rates), "at 4.0 dB, from $(rates.symbol_errors) errors in 5000 symbols")
        @test repr(C.pskh_information_rate(bits = 2)) ==
              "PSKH.C.pskh_information_rate(bits = 2.0, standard_error = 0.0)"
        close(link)
        @test repr("text/plain", link) == "PSKH.Simulation(closed)"
    end

    @testset "a run on a part of a sequence says so" begin
        channel = PSKH.sequence(ones(2, 2, 100))
        link = set!(PSKH.simulation(PSKH.rrc(code), channel), :simulation_set_max_frames, 25)
        rates = @test_logs (:warn, r"only a part") PSKH.simulate(link, 0)
        @test endswith(repr(rates), "on 25.0 % of the matrices")
        @test_logs run(PSKH.Simulation(PSKH.rrc(code), channel; frames = 200), 0)
    end
end
