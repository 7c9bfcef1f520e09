module RobustBO.Auto.Tests.ReliabilityTests

open NUnit.Framework
open RobustBO.Auto
open RobustBO.Numerics

[<Test>]
let ``Importance sampling measures a two-sided tail and its quantile``
    ([<Values(2.0, 5.2)>] beta: float, [<Values(1, 8)>] dimension: int)
    =
    let mode side =
        { Centre = Array.create dimension (side * beta / sqrt (float dimension)); Share = 0.5 }

    let sample = Sample.around (RandomStream(3L, "tail", 0)) dimension beta [| mode 1.0; mode -1.0 |] 16384
    let values = Array.init 16384 (fun j -> abs (Array.sum (Sample.point sample j)) / sqrt (float dimension) - beta)
    let alpha = 2.0 * Normal.cdf -beta
    let quantile = Sample.quantile alpha 0.05 sample.Weights values |> Array.sumBy (fun (j, weight) -> weight * values[j])

    Assert.That(
        Lanes.inner sample.Weights (values |> Array.map (fun g -> if g > 0.0 then 1.0 else 0.0)),
        Is.EqualTo(alpha).Within(5.0).Percent
    )

    Assert.That(quantile, Is.EqualTo(0.0).Within 0.015)

[<Test>]
let ``The quadratic subproblem has the textbook's solution and multiplier`` () =
    // The nearest point to (1, 2.5) with x − 2y + 2 ≥ 0: example 16.4 of Nocedal and Wright.
    let step, prices =
        Sqp.quadratic
            ([| [| 2.0; 0.0 |]; [| 0.0; 2.0 |] |], [| -2.0; -5.0 |])
            ([| [| -1.0; 2.0 |]; [| 1.0; 2.0 |] |], [| -2.0; -6.0 |])
            ([| 0.0; 0.0 |], [| 9.0; 9.0 |])

    Assert.That(step, Is.EqualTo([| 1.4; 1.7 |] :> obj).Within 1e-6)
    Assert.That(prices, Is.EqualTo([| 0.8; 0.0 |] :> obj).Within 1e-6)

[<Test>]
let ``The solver reaches a corner of two curved constraints from anywhere`` ([<Range(1, 5)>] seed: int) =
    // The highest point of two unit discs whose centres are 1 apart.
    let disc centre (x: float[]) =
        (x[0] - centre) ** 2.0 + x[1] * x[1] - 1.0, lazy [| 2.0 * (x[0] - centre); 2.0 * x[1] |]

    let random = RandomStream(int64 seed, "start", 0)

    let result =
        Sqp.minimize
            { Evaluations = 40; Tolerance = 1e-10; Radius = 0.1 }
            (fun x -> [| (-x[1], lazy [| 0.0; -1.0 |]); disc 0.0 x; disc 1.0 x |])
            ([| -2.0; -2.0 |], [| 2.0; 2.0 |])
            [| 2.0 * random.NextUniform(); 2.0 * random.NextUniform() |]

    Assert.That(result.Point, Is.EqualTo([| 0.5; sqrt 0.75 |] :> obj).Within 1e-5)

[<Test>]
let ``The solver does not cycle across a limit that is flat on both sides`` ([<Values(0.0, 0.7, 1.0)>] start: float) =
    let limit (x: float[]) =
        let g = 2000.0 * (0.4 - x[0])
        System.Math.Asinh g, lazy [| -2000.0 / sqrt (1.0 + g * g) |]

    let effort: Minimizer.Allowance = { Evaluations = 60; Tolerance = 1e-9; Radius = 0.1 }
    let result = Sqp.minimize effort (fun x -> [| (x[0], lazy [| 1.0 |]); limit x |]) ([| 0.0 |], [| 1.0 |]) [| start |]
    Assert.That(result.Point[0], Is.EqualTo(0.4).Within 1e-4)
