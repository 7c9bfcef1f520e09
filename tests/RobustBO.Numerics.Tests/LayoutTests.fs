/// F# lets a file use only those compiled before it, so folders that compile in one order cannot form a cycle.
module RobustBO.Numerics.Tests.LayoutTests

open System.IO
open System.Xml.Linq
open NUnit.Framework

[<TestCase("RobustBO.Numerics", "Threads Algebra Sampling Probability Minimisers")>]
[<TestCase("RobustBO.Paper", "Problem Legacy Gp Prediction Risk Criteria Search Recommend Legacy Step.fs")>]
[<TestCase("RobustBO.Auto",
           "Problem Gp Surrogate Reliability Search Acquisition Verification Answer Opening.fs Guidance.fs Policy.fs Step.fs Assessment.fs")>]
let ``Folders compile one after another, in the order of the design`` (project: string, order: string) =
    let file = XDocument.Load(Path.Combine(TestContext.CurrentContext.TestDirectory, "projects", $"{project}.xml"))
    let folders = [ for item in file.Descendants "Compile" -> item.Attribute("Include").Value.Split('/')[0] ]
    let runs = "" :: folders |> List.pairwise |> List.filter (fun (last, next) -> last <> next) |> List.map snd
    Assert.That(String.concat " " runs, Is.EqualTo<string> order)
