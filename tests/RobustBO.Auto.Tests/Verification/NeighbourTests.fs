/// Which calls count for a design at which they were not made.
module RobustBO.Auto.Tests.NeighbourTests

open System
open NUnit.Framework
open RobustBO.Auto
open RobustBO.Auto.Tests.Fixtures

let private cover problem calls x =
    Coverage.make (Plan.make problem settings) (fun _ -> true) calls [| x |] 0

[<Test>]
let ``A call covers its tail within a fifth of the range, and visits only its neighbours`` () =
    let seen x =
        let coverage = cover Bar.problem [| Bar.call Purpose.Tail 0.5 4.0 |] x
        Math.Round(Coverage.reach coverage [| 1.0 |], 6), coverage.IsVisited

    Assert.That([ seen 0.52; seen 0.65; seen 0.75 ], Is.EqualTo<(float * bool) list> [ 4.0, true; 4.0, false; 0.0, false ])

[<Test>]
let ``Where the simulator gets x + u, a call counts at the z that gives its input`` () =
    let sum =
        { Uses = [| 0; 1 |]
          Compute = Action<_, _, _>(fun columns _ (result: float[]) -> (Array.map2 (+) columns[0] columns[1]).CopyTo(result, 0)) }

    let problem =
        { Bar.problem with
            Simulators = [| { Bar.problem.Simulators[0] with Inputs = [| sum |] } |] }

    let call = Call.at problem Purpose.Tail 0 [| 1.0 |] [| -4.0 |]
    Assert.That((cover problem [| call |] 0.0).Reached[0], Is.EqualTo<float[]>([| 10.0 - 4.0 - 1.0 |]).Within 1e-6)

[<Test>]
let ``A crash that the call beside it does not share is a rate, which comes off alpha`` () =
    let crash = Bar.call Purpose.Search 0.3 0.0 |> Call.answered [| nan |]
    let others = Array.init 98 (fun k -> Bar.call Purpose.Initial (float k / 97.0) (sin (float k)))

    let fit (beside: Call) =
        (Bar.state (Plan.make Bar.problem settings) (Array.append others [| crash; beside |])).Models.Value.Value

    let scattered = fit (Bar.call Purpose.Repeat 0.302 0.0)
    Assert.That(scattered.Failures, Is.Empty)
    // The median of Beta(1.5, 99.5).
    Assert.That((LimitState.sought scattered).[0].Alpha, Is.EqualTo(0.05 - 0.0118).Within 1e-4)

    let region = fit (Bar.call Purpose.Repeat 0.302 0.0 |> Call.answered [| nan |])
    Assert.That((region.Failures.Count, (LimitState.sought region).[0].Alpha), Is.EqualTo((1, 0.05)))
