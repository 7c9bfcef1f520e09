/// Boxes whose bounds span decades.
module RobustBO.Auto.Tests.WideBoxTests

open NUnit.Framework
open RobustBO.Auto
open RobustBO.Auto.Tests.Fixtures
open RobustBO.Numerics

let private fitted (problem: Problem) (output: float[] -> float) count seed =
    let designs, random = Sobol(problem.Designs, RandomStream(seed, "designs", 0)), RandomStream(seed, "z", 0)

    let calls =
        Array.init count (fun i -> Call.at problem Purpose.Search 0 (designs.Point i) [| random.NextNormal() |])
        |> Array.map (fun call -> Call.answered [| output call.Inputs |] call)

    (Models.fit (Plan.make problem { settings with Seed = seed }) calls ([||], None) true).Value, calls

let private isSplit (models: Models) =
    models.Latents |> Array.exists (fun latent -> latent.Series.Role = Role.Gate)

[<Test>]
let ``A cliff among the small sizes is found`` ([<Range(1L, 3L)>] seed: int64) =
    let gain (v: float[]) =
        log (v[0] * v[1]) + 0.1 * v[4] - (if v[0] * v[2] < 0.1 * v[1] * v[3] then 8.0 else 0.0)

    Assert.That(fitted (sizing 4 3.0) gain 80 seed |> fst |> isSplit)

[<Test>]
let ``The knee of a filter is not taken for a jump`` ([<Range(1L, 6L)>] seed: int64) =
    let decibels (v: float[]) =
        -10.0 * log10 (1.0 + (1e-4 * v[0] * v[1]) ** 4.0 + (0.01 * v[0] * exp (0.05 * v[2])) ** 2.0)

    Assert.That(fitted (sizing 2 4.0) decibels 30 seed |> fst |> isSplit, Is.False)

let private plane (v: float[]) = log10 v[0] + 0.1 * Array.last v

[<Test>]
let ``The trust region surrounds the best design that has met its limit`` () =
    let models, calls = fitted (sizing 8 3.0) plane 30 1L
    let lower, upper = (TrustRegion.find models calls (Array.create 8 0.7)).Value

    // 3x − 0.1·1.645 ≥ 2, and the centre may miss that by half a standard deviation.
    let best = calls |> Array.map _.Design |> Array.filter (fun x -> 3.0 * x[0] >= 2.1145) |> Array.minBy Array.head
    Assert.That(lower, Is.EqualTo(best |> Array.map (fun x -> max 0.0 (x - 0.15)) :> obj).Within 1e-12)
    Assert.That(upper, Is.EqualTo(best |> Array.map (fun x -> min 1.0 (x + 0.15)) :> obj).Within 1e-12)

[<TestCase(7, 3.0, 30)>]
[<TestCase(8, 1.0, 30)>]
[<TestCase(8, 3.0, 29)>]
let ``Few inputs, narrow bounds or few calls leave the whole box to the search`` (sizes: int, decades: float, count: int) =
    let models, calls = fitted (sizing sizes decades) plane count 1L
    Assert.That((TrustRegion.find models calls (Array.create sizes 0.7)).IsNone)

[<Test>]
let ``A trust region reaches the next sizes of a sparse catalogue`` () =
    let sparse = { sizing 1 3.0 with Levels = [| [| 0.0; 0.1; 0.5; 0.9; 1.0 |] |] }
    Assert.That(TrustRegion.about sparse [| 0.5 |], Is.EqualTo(([| 0.1 |], [| 0.9 |]) :> obj))
