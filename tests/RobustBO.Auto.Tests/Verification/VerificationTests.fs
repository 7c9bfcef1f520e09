/// The surfaces here are made by hand, so that every probability has a closed form.
module RobustBO.Auto.Tests.VerificationTests

open NUnit.Framework
open RobustBO.Auto
open RobustBO.Auto.Tests.Fixtures
open RobustBO.Numerics

/// G, with an error of that standard deviation and coherence.
let private surface dimension (sd: float, coherence) (g: float[] -> float) =
    { Dimension = dimension
      IsRandom = true
      Work = 1.0
      Central = Array.map g
      Predict =
        fun sample ->
            let values = Array.init sample.Weights.Length (Sample.point sample >> g)
            values |> Array.map ((+) (LimitSurface.Caution * sd)), values |> Array.map (fun value -> value / sd)
      Coherence = fun _ -> coherence }

let private exact dimension = surface dimension (1e-9, 1.0)

let private plane beta (z: float[]) =
    Array.sum z / sqrt (float z.Length) - beta

let private estimateAfter checks =
    FailureProbability.estimate settings (0, checks) (fun probability -> 0.1 * probability) None

let private estimate = estimateAfter 1000

let private axes dimension =
    Array.init dimension (fun i -> Array.init dimension (fun j -> if i = j then 1.0 else 0.0))

let private covering axes reached =
    { Simulator = 0
      Axes = axes
      Basis = axes
      Reached = reached
      Nearby = [||]
      IsVisited = true
      Guides = [||] }

let private ring count radius =
    Array.init count (fun k ->
        let angle = 2.0 * System.Math.PI * float k / float count
        [| radius * cos angle; radius * sin angle |])

let private judge alpha reached surface =
    Verification.judge
        0.99
        { Quantities = [||]; Alpha = alpha }
        surface
        (fun _ -> 0.0)
        [| covering (axes 2) reached |]
        (estimate surface)

/// The probes that are asked for until every direction is covered.
let private probes (directions: Coverage -> float[][]) (start: Coverage) =
    Coverage.probes (RandomStream(1L, "test", 0)) start 1e-4 (directions start)

[<TestCase(1, 1.0)>]
[<TestCase(2, 3.0)>]
[<TestCase(3, 5.5)>]
[<TestCase(40, 4.0)>]
let ``A plane's probability is found at any rarity and dimension`` (dimension: int, beta: float) =
    let found = estimate (exact dimension (plane beta))
    Assert.That(FailureProbability.central found, Is.EqualTo(Normal.cdf -beta).Within(3.0).Percent)

[<Test>]
let ``Every region of a series system is counted, and has its design point`` () =
    let square = exact 2 (fun z -> max (abs z[0] - 4.0) (abs z[1] - 4.2))
    let found, first, second = estimate square, 2.0 * Normal.cdf -4.0, 2.0 * Normal.cdf -4.2
    Assert.That(FailureProbability.central found, Is.EqualTo(first + second - first * second).Within(3.0).Percent)

    let medianFails, points = DesignPoints.find square found
    Assert.That(medianFails, Is.False)

    Assert.That(
        points |> Array.map (_.Centre >> Point.distance [| 0.0; 0.0 |]),
        Is.EqualTo<float[]>([| 4.0; 4.0; 4.2; 4.2 |]).Within 0.01
    )

    Assert.That(points[0].Share + points[1].Share, Is.EqualTo(first / (first + second)).Within 0.03)

[<Test>]
let ``A design that fails at the median reports its likeliest safe point`` () =
    let unsafe = exact 2 (plane -1.0)
    let medianFails, points = DesignPoints.find unsafe (estimate unsafe)
    Assert.That(medianFails, Is.True)
    Assert.That(points[0].Centre, Is.EqualTo<float[]>([| -sqrt 0.5; -sqrt 0.5 |]).Within 0.01)

[<Test>]
let ``A common error moves the plane by its own quantile`` () =
    let found = estimate (surface 2 (0.2, 1.0) (plane 3.0))
    Assert.That(FailureProbability.bound found 0.975, Is.EqualTo(Normal.cdf (-3.0 + 1.96 * 0.2)).Within(5.0).Percent)
    Assert.That(FailureProbability.bound found 0.025, Is.EqualTo(Normal.cdf (-3.0 - 1.96 * 0.2)).Within(8.0).Percent)

[<Test>]
let ``Errors that partly cancel narrow the interval, and few checks widen it`` () =
    let upper checks coherence =
        FailureProbability.bound (estimateAfter checks (surface 2 (0.2, coherence) (plane 3.0))) 0.975

    // With r = 0.6, the rest of the error adds 0.16² to the variance of G.
    Assert.That(upper 1000 0.6, Is.EqualTo(Normal.cdf ((-3.0 + 1.96 * 0.12) / sqrt (1.0 + 0.16 * 0.16))).Within(5.0).Percent)
    Assert.That(upper 0 1.0, Is.EqualTo(Normal.cdf (-3.0 + 4.303 * 0.2)).Within(10.0).Percent)

[<Test>]
let ``A model that never fails gives no interval of zero, and no yes before the circle is covered`` () =
    let safe = exact 2 (fun _ -> -1.0)
    let onAxes, allRound = judge 1e-3 (ring 4 4.4) safe, judge 1e-3 (ring 8 4.7) safe
    Assert.That(onAxes.Interval.High, Is.EqualTo(Normal.cdf (-4.4 * sqrt 0.5)).Within(1.0).Percent)
    Assert.That((onAxes.Ruling, allRound.Ruling), Is.EqualTo((Ruling.Undecided, Ruling.Holds)))
    Assert.That(allRound.Interval.High, Is.GreaterThan 0.0)

[<Test>]
let ``A verdict is given only on its own side of the interval`` () =
    let doubtful = surface 2 (0.05, 1.0) (plane 3.0)

    let rulings =
        [ for factor in [ 0.5; 0.9; 1.0; 1.1; 2.0 ] -> (judge (factor * Normal.cdf -3.0) (ring 8 4.7) doubtful).Ruling ]

    Assert.That(
        rulings,
        Is.EqualTo<Ruling list> [ Ruling.Fails; Ruling.Undecided; Ruling.Undecided; Ruling.Undecided; Ruling.Holds ]
    )

[<Test>]
let ``Eight calls cover a circle`` () =
    Assert.That((probes (fun coverage -> Coverage.directions coverage [||]) (covering (axes 2) [||])).Length, Is.InRange(8, 10))

[<Test>]
let ``The corners of a cube cover a sphere, with no input far beyond its own tail`` () =
    let calls = probes (fun coverage -> Coverage.directions coverage [||]) (covering (axes 3) [||])
    Assert.That(calls.Length, Is.EqualTo 8)
    Assert.That(calls |> Array.collect (Array.map abs), Is.All.InRange(3.72, 3.92))

[<Test>]
let ``Each correlated input is taken to both of its own tails`` () =
    let rows = Array.updateAt 1 [| 0.9; sqrt 0.19; 0.0; 0.0; 0.0; 0.0 |] (axes 6)
    let calls = probes Coverage.tails { covering (axes 6) [||] with Axes = rows }

    for row in rows do
        let values = calls |> Array.map (Lanes.inner row)
        Assert.That(min (Array.max values) -(Array.min values), Is.GreaterThanOrEqualTo(-(Normal.quantile 1e-4)))

    Assert.That(calls.Length, Is.LessThan 12, "Unrelated tails share a call.")

[<Test>]
let ``The edge of a narrow valley is tested on its walls`` () =
    let valley = exact 2 (fun z -> z[1] - 2.0 - 256.0 * pown z[0] 4)
    let edge = EdgeTests.edge (RandomStream(1L, "test", 0)) valley (estimate valley)
    Assert.That(valley.Central edge, Is.All.InRange(-1.0, 0.0))
    let test = Coverage.largestGap (covering (axes 2) [| [| 0.0; 2.0 |] |]) edge
    Assert.That(abs test[0], Is.GreaterThan 0.15)

[<Test>]
let ``A surprise confirms nothing, and a loose interval needs more tests`` () =
    let narrow, loose = { Low = 0.9; Middle = 1.0; High = 1.1 }, { Low = 0.5; Middle = 1.0; High = 2.0 }
    let tested = [| 10, Purpose.Refine; 11, Purpose.Audit; 12, Purpose.Audit |]
    let searched = Array.init 9 (fun k -> k, Purpose.Search)
    let outdated = Array.append tested (Array.init 8 (fun k -> 13 + k, Purpose.Refine))

    Assert.That(
        [ EdgeTests.due narrow [||] tested
          EdgeTests.due narrow [| 12 |] tested
          EdgeTests.due narrow [| 3; 4 |] tested
          EdgeTests.due loose [||] tested
          EdgeTests.due narrow [||] outdated
          EdgeTests.due narrow [||] searched
          EdgeTests.due loose [||] searched ],
        Is.EqualTo<int list> [ 0; 2; 1; 3; 2; 1; 2 ]
    )
