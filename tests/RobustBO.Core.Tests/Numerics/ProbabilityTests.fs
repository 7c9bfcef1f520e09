module RobustBO.Core.Tests.ProbabilityTests

open NUnit.Framework
open RobustBO.Numerics
open RobustBO.Core.Tests.Oracle

let private worstError accuracy (dimensions: int -> bool) =
    items (load "mvn_cdf")?cases
    |> Array.filter (fun case -> dimensions (int (number case?dim)))
    |> Array.map (fun case ->
        let covariance = table case?cov
        let expected = if number case?dim > 3.0 && string case?checkMethod <> "qmc" then case?checkP else case?p
        abs (Orthant.probability accuracy (numbers case?mean) (fun i j -> covariance[i][j]) - number expected))
    |> Array.max

[<TestCase(true, 2, 3, 1e-12)>]
[<TestCase(true, 4, 10, 1e-3)>]
[<TestCase(false, 2, 3, 1e-6)>]
[<TestCase(false, 4, 10, 1e-2)>]
let ``Orthant probabilities match mvtnorm`` (precise: bool, least: int, most: int, tolerance: float) =
    let error = worstError (if precise then Orthant.precise else Orthant.quick) (fun dim -> dim >= least && dim <= most)
    TestContext.Out.WriteLine $"Worst error in {least} to {most} dimensions: {error:g2}"
    within tolerance 0.0 error

[<Test>]
let ``The vector exponential and the rough distribution function keep their stated errors`` () =
    for step in 0..7000 do
        let x, t = -0.1 * float step, 0.002 * float step - 7.0
        relative 1e-15 (exp x) (Lanes.exp (System.Numerics.Vector<float> x)).[0]
        within 7.5e-8 (Normal.cdf t) (Normal.roughCdf (System.Numerics.Vector<float> t)).[0]

// From mpmath, at 50 digits.
[<TestCase(-5.0, -15.064998393988725, -16.744301162660990)>]
[<TestCase(-40.0, -804.60844201375379, -808.29856835661996)>]
let ``Logarithms stay accurate far into the tail`` (t: float, logCdf: float, logPartialMean: float) =
    relative 1e-10 logCdf (Normal.logCdf t)
    relative 1e-10 logPartialMean (Normal.logPartialMean t)

[<FsCheck.NUnit.Property(Replay = "2,5", MaxTest = 300)>]
let ``A bivariate probability and its mirror image add up to the margin`` (h: sbyte) (k: sbyte) (r: byte) =
    let h, k, rho = float h / 20.0, float k / 20.0, cos (float r)
    abs (Bivariate.cdf h k rho + Bivariate.cdf h -k -rho - Normal.cdf h) < 1e-14
