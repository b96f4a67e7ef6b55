@testset "hardware" begin
    shaper = PSKH.rrc(code)
    waveform = PSKH.modulate(shaper, scrambled(400))

    @testset "a load modulator sends the values of its set" begin
        stage = PSKH.LoadModulator(shaper; bits = 2)
        switched = PSKH.process!(stage, waveform)
        @test sort(unique(real(switched))) ≈ [-3, -1, 1, 3] / 3 * PSKH.scale(stage)
        @test PSKH.process!(PSKH.reset!(copy(stage)), waveform) == switched
        @test PSKH.process!(sent(PSKH.reset!(stage)), waveform) == switched
        @test PSKH.evm_db(stage) < -15 && all(gain -> abs(gain - 1) < 0.1, PSKH.gains(stage))

        own = PSKH.LoadModulator(waveform; values = [1, 1im, -1, -1im], scale = 0.5, samples_per_symbol = 8, bandwidth = 1.25)
        @test issetequal(PSKH.process!(own, waveform), [1, 1im, -1, -1im] / 2)
        @test_throws ArgumentError PSKH.LoadModulator(waveform; bits = 3)
        link = PSKH.Link(shaper; load_modulator = stage)
        @test parse(PSKH.Link, PSKH.text(link)) == link
    end

    @testset "a table of a limiter is one" begin
        path = tempname()
        write(path, "Pin (dBm),Pout (dBm)\n" * join("$level,$(min(level, 0) + 20)\n" for level in -20:0.25:10))
        @test PSKH.load_table(path, :gain)[end, :] == [10, 10, 0]
        table, limiter = PSKH.from_table(path, shaper, :per_antenna, 2), PSKH.limiter(shaper, :per_antenna, 2)
        @test PSKH.process(table, waveform) ≈ PSKH.process(limiter, waveform) rtol = 1e-3
        @test_throws PSKH.Error PSKH.process(table, 10 * waveform)
        linearized = PSKH.rapp(shaper, :per_antenna, 2; predistortion = true)
        @test PSKH.process(linearized, waveform) == PSKH.process(limiter, waveform)
    end

    @testset "a fit finds a delay, and keeps its memory" begin
        x = waveform[1, :]
        fitted = PSKH.from_measurement(x, circshift(@.(3im * x * (1 - abs2(x) / 4)), 7); input_backoff_db = 12, memory = 2)
        @test PSKH.fit_delay(fitted) ≈ 7 atol = 0.01
        @test PSKH.fit_error_db(fitted) < -50 && PSKH.memory(fitted) == 2 && PSKH.input_backoff_db(fitted) == 12
        halves = [PSKH.process(fitted, x[1:999]) PSKH.process(fitted, x[1000:end])]
        @test halves == PSKH.process(PSKH.reset!(fitted), x)
        @test halves == PSKH.process(sent(PSKH.reset!(fitted)), x)
    end

    @testset "supplies have their closed forms" begin
        meter = PSKH.process!(PSKH.Meter(1), range(0, 1, 10_000))
        @test PSKH.supply_db(meter, copy(PSKH.Supply(:doherty, :sum_power))) ≈ 10 * log10(9 / 8) atol = 0.01
        link = PSKH.Link(shaper; supply = PSKH.Supply([0 50; -20 5], :per_antenna; loss_db = 1))
        @test PSKH.supply_ebn0(4, PSKH.supply_db(link, meter)) ≈ 5 + 10 * log10(3 / 2) atol = 0.01
    end
end
