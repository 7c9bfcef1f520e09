module RobustBO.Auto.Tests.AcquisitionTests

open NUnit.Framework
open RobustBO.Auto
open RobustBO.Auto.Tests.Fixtures

let private plan = Plan.make Bar.problem settings

let private run =
    Bar.state plan (Array.append Bar.opening [| Bar.call Purpose.Search 0.3 1.0; Bar.call Purpose.Search 0.4 0.0 |])

let private models = lazy run.Models.Value.Value

let private predict x =
    ExpectedImprovement.predict models.Value (Descent.regions models.Value 0.0 x) x

[<Test>]
let ``The expected gain is that of a normal objective, times the chance of being feasible`` () =
    // σ·(φ(1) + Φ(1)) for a mean that lies one σ = 2 below the best.
    let design = { predict [| 0.5 |] with Objective = 3.0; ObjectiveSd = 2.0 }
    Assert.That(exp (ExpectedImprovement.logGain 5.0 design (log 0.25)), Is.EqualTo(0.25 * 2.0 * 1.083315).Within 1e-5)

[<Test>]
let ``The central optimum is as likely to hold as not, and designs to either side are sure`` () =
    let chance x =
        exp (ExpectedImprovement.logFeasible models.Value (predict x))

    Assert.That(chance run.Optima.Value.Central.Point, Is.InRange(0.4, 0.7))
    Assert.That(chance [| 0.55 |], Is.GreaterThan 0.99)
    Assert.That(chance [| 0.1 |], Is.LessThan 0.01)

[<Test>]
let ``A call is worth most at the design point, and nothing where one has been made`` () =
    let design = predict run.Optima.Value.Central.Point
    let samples = VarianceReduction.criticalSamples models.Value design |> VarianceReduction.largest models.Value 0

    let inputs =
        Array.append (VarianceReduction.inputsAt models.Value 0 design.X [| [| -1.64 |]; [| 1.64 |] |]) [| run.Calls[4].Inputs |]

    let worth = VarianceReduction.worth models.Value design 0 samples inputs
    Assert.That(worth[0], Is.GreaterThan(2.0 * worth[1]))
    Assert.That(worth[2], Is.LessThan(0.01 * worth[0]))

[<Test>]
let ``The search calls in the failing tail of a design that could gain, and not again while that is pending`` () =
    let calls, gain = Choice.next models.Value run.Optima.Value run.Calls (callsLeft 9)
    Assert.That(calls[0].Z[0], Is.InRange(-2.5, -1.0))
    Assert.That(gain, Is.InRange(1e-9, Bar.size run.Optima.Value.Incumbent.Point - Bar.size calls[0].Design))

    let waiting = Bar.state plan (Array.append run.Calls calls)
    let next, _ = Choice.next models.Value waiting.Optima.Value waiting.Calls (callsLeft 8)
    Assert.That(next[0].Inputs, Is.Not.EqualTo<float[]> calls[0].Inputs)

[<Test>]
let ``A blind call goes to the size that has had none, and there is none after that`` () =
    let own = Bar.problem.Simulators[0]

    let problem =
        { Bar.problem with
            Levels = [| [| 0.0; 0.5; 1.0 |] |]
            Simulators = [| { own with Inputs = own.Inputs[..0] } |] }

    let blind sizes =
        Choice.explore (Plan.make problem settings) [| for x in sizes -> Call.at problem Purpose.Initial 0 [| x |] [| 0.0 |] |]

    Assert.That(blind [ 0.0; 1.0 ] |> Array.collect _.Design, Is.EqualTo<float[]> [| 0.5 |])
    Assert.That(blind [ 0.0; 0.5; 1.0 ], Is.Empty)
