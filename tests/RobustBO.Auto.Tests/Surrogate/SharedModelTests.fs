/// Vectors and fidelities against their plain twins: a process for each element, and conditioning on a call.
module RobustBO.Auto.Tests.SharedModelTests

open System
open NUnit.Framework
open RobustBO.Auto
open RobustBO.Numerics

let private formula (uses: int[]) (compute: float[] -> float) : Formula =
    { Uses = uses
      Compute =
        Action<_, _, _>(fun (columns: Columns) count (result: float[]) ->
            for j in 0 .. count - 1 do
                result[j] <- compute (columns |> Array.map (fun column -> column[j]))) }

/// The models of simulators of (x, z), each with that many calls. Any but the first approximate the one before.
let private fitted (limit: float[] -> float) (simulators: (int * (float[] -> float[])) list) : Models =
    let size = (snd simulators[0] [| 0.5; 0.0 |]).Length

    let columns (index: int) =
        Array.init size (fun i -> 2 + index * size + i)

    let simulator (index: int) : Simulator =
        { Inputs = Array.init 2 (fun column -> formula [| column |] Array.head)
          Given = Func<_, _> id
          Outputs = columns index
          Vectors = if size > 1 then [| columns index |] else [||]
          Approximates = if index > 0 then Some(index - 1) else None
          Cost = 1.0
          IgnoresFailures = false
          MeasurementNoise = false }

    let problem: Problem =
        { Levels = [| [||] |]
          Unordered = [| false |]
          DesignAt = Func<_, _> id
          Designs = 1
          Uncertain = 1
          Laws = Func<_, _>(fun z -> Func<_, _>(fun _ -> z))
          Simulators = Array.init simulators.Length simulator
          Objective = formula [| 0 |] Array.head
          Statistic = Statistic.Mean
          Constraints = [| formula (columns 0) limit |]
          Targets = [| { Constraints = [| 0 |]; Alpha = 0.05 } |]
          Alpha = 0.05 }

    let plan = Plan.make problem Fixtures.settings

    let calls =
        [| for index, (count, outputs) in List.indexed simulators do
               for call in Opening.spread plan [||] (int64 index) index count do
                   Call.answered (outputs call.Inputs) call |]

    (Models.fit plan calls ([||], None) false).Value

let private zs = Array.init 700 (fun j -> [| -2.0 + float j / 175.0 |])

let private predict (models: Models) =
    Points.at models.Problem [| 0.4 |] zs |> Prediction.make models [| Quantity.Constraint 0 |] true

let private wave (v: float[]) =
    Array.init 40 (fun i -> float (i % 3 - 1) * 4.0 + sin (3.0 * v[0] + 0.1 * float i) * exp (0.3 * v[1]))

[<Test>]
let ``Each element is what a process of its own would give with the shared kernel`` () =
    let models = fitted Array.max [ 14, wave ]
    let prediction = predict models
    let table, inputs = Prediction.whole prediction, zs |> Array.map (Array.append [| 0.4 |])
    Assert.That(models.Latents.Length, Is.EqualTo 2)

    for latent in models.Latents do
        let elements, sites = latent.Elements.Value, latent.Process.Data.Sites
        let region = models.Regions[0]
        let known = Opening.spread models.Plan [||] 0L 0 14 |> Array.map (_.Inputs >> wave)

        for element, encoding in Array.zip elements.Members elements.Encodings do
            let values = known |> Array.map (fun y -> Encoding.encode encoding (element.Sign * y[element.Place]))
            let own = Likelihood.posterior { latent.Process.Data with Sites = sites; Values = values } latent.Fit.Shape None
            let means, _ = Process.predict own false (Region.scale region latent.Fit.Logs inputs)
            let expected = means |> Array.map (fun mean -> element.Sign * Encoding.decode encoding mean)
            Assert.That<float[]>(table[2 + element.Place], Is.EqualTo<float[]>(expected).Within 1e-5)

    let largest = Array.transpose table[2..] |> Array.map Array.max
    Assert.That<float[]>(Prediction.central prediction (Quantity.Constraint 0), Is.EqualTo<float[]>(largest).Within 1e-9)

// The two elements err in opposite ways, so moving both together would show no error at all.
[<Test>]
let ``The doubt about a difference of elements does not cancel`` () =
    let bump (v: float[]) = sin (5.0 * v[0] + v[1])
    let models = fitted (fun y -> y[0] - y[1]) [ 12, fun v -> [| bump v; -(bump v) |] ]
    let prediction, elements = predict models, models.Latents[0].Elements.Value
    let central = Prediction.central prediction (Quantity.Constraint 0)
    let margins = Array.map2 (-) (Prediction.cautious prediction 1.0 (Quantity.Constraint 0)) central
    let expected = prediction.Sds[0] |> Array.map ((*) (2.0 * elements.Scales[0] * elements.Encodings[0].Spread))
    Assert.That<float[]>(margins, Is.EqualTo<float[]>(expected).Within(1.0).Percent)

let private hill (v: float[]) =
    3.0 + sin (6.0 * v[0]) * cos (0.7 * v[1])

[<TestCase 1>]
[<TestCase 5>]
let ``Three levels give the finest from a few of its values`` (size: int) =
    let level (factor: float) (v: float[]) =
        Array.init size (fun i -> factor * float (i + 1) * hill v)

    let models = fitted Array.max [ 4, level 1.0; 6, level 0.95; 60, level 0.8 ]
    let truth = zs |> Array.map (fun z -> float size * hill [| 0.4; z[0] |])
    Assert.That<int[]>(Models.guides models 0, Is.EqualTo<int[]> [| 1; 2 |])

    Assert.That<float[]>(
        Prediction.central (predict models) (Quantity.Constraint 0),
        Is.EqualTo<float[]>(truth).Within(2.0).Percent
    )

[<Test>]
let ``An approximation that tells nothing is left aside`` () =
    let models = fitted Array.head [ 8, (fun v -> [| 1.0 + v[0] + v[1] |]); 30, fun v -> [| hill v |] ]
    Assert.That<int[]>(Models.guides models 0, Is.Empty)

// A coarse value removes cov²/var from the fine variance, where var allows for what the fine calls tell of it.
[<Test>]
let ``The worth of a coarse call is the fall in variance that it brings`` () =
    let models = fitted Array.head [ 3, (fun v -> [| 1.1 * hill v |]); 14, fun v -> [| hill v |] ]
    let call = Call.at models.Problem Purpose.Search 1 [| 0.45 |] [| 0.3 |]
    let fine, coarse = models.Latents[0], fst models.Latents[0].Coarser.Value
    let here, there = Models.scale models fine [| [| 0.4; 0.5 |] |], Models.scale models fine [| call.Inputs |]

    let variance (latent: Latent) (at: Matrix) =
        (snd (Process.predict latent.Process true at))[0]

    let rho, atFine = snd fine.Coarser.Value, Process.covariance coarse.Process fine.Process.Data.Sites there
    let told = Process.whiten fine.Process.Whitener (Matrix.column atFine 0)
    let left = variance coarse there - rho * rho * Lanes.inner told told
    let fall = variance fine here - variance (Models.believing [| call |] models).Latents[0] here
    Assert.That(pown (Fidelity.covariance 1 fine here there).[0, 0] 2 / left, Is.EqualTo(fall).Within(0.1).Percent)
