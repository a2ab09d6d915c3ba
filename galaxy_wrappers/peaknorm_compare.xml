<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_compare" name="peaknorm Compare" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Rank methods by the noise that they remove and the biology that they keep</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <edam_operations>
        <edam_operation>operation_2424</edam_operation>
    </edam_operations>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
ln -s '$dataMatrix' dataMatrix &&
#if $sampleMetadata
    ln -s '$sampleMetadata' sampleMetadata &&
#end if
#if $variableMetadata
    ln -s '$variableMetadata' variableMetadata &&
#end if
#if $provenance
    ln -s '$provenance' provenance &&
#end if
{ peaknorm compare
    dataMatrix
    #if $sampleMetadata
        --samples sampleMetadata
    #end if
    #if $variableMetadata
        --features variableMetadata
    #end if
    #if $provenance
        --provenance provenance
    #end if
    --params '$settings' --verbose
    --out-ranking out/ranking.tsv
    --out-findings out/findings.tsv
    --out-verdict out/verdict.json
    --out-report-pdf out/report.pdf
    #if $out_report_html
        --out-report-html out/report.html
    #end if
    #if $out_recipe
        --out-recipe out/recipe.yaml
    #end if
    >> '$messages' 2> warnings.txt; status=\$?; } &&
tee -a '$messages' < warnings.txt >&2 &&
(exit \$status)
    ]]></command>
    <configfiles>
        <inputs name="settings"/>
    </configfiles>
    <inputs>
        <expand macro="study_in"/>
        <expand macro="scale"/>
        <section name="roles" title="Columns of your tables" expanded="true" help="A column with its usual name is found without being picked.">
            <expand macro="design"/>
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="order"/>
            <expand macro="replicates"/>
            <expand macro="standards"/>
            <expand macro="controls"/>
            <expand macro="retention"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <param argument="--not-biology" type="text" area="true" optional="true" label="Columns that are not biology" help="Name the technical columns of the sample table, such as the operator. Any other column that follows the batches or the run order may be taken for biology, and protected. As in the header of the sampleMetadata. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <expand macro="design_by_name"/>
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="order_by_name"/>
            <expand macro="categorical_by_name"/>
            <expand macro="replicates_by_name"/>
            <expand macro="standards_by_name"/>
            <expand macro="controls_by_name"/>
            <expand macro="retention_by_name"/>
            <expand macro="subject_by_name"/>
            <expand macro="time_by_name"/>
        </section>
        <section name="method" title="Settings" expanded="true">
            <param argument="--assay" type="text" optional="true" label="Assay" help="If the study holds merged assays or ion modes, the one to look at, such as pos.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--candidates" type="text" area="true" optional="true" label="Methods to compare" help="A method's id, or a chain of ids joined by +. Without this, every method and sensible chain that suits the study is tried. An id may carry settings, as in pqn:reference=pools. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--workflows" type="boolean" checked="false" label="Scan whole workflows" help="Rank every combination of an imputation, a QC correction, a transform and a normalization. Listing the steps for any of these four stages also starts a scan."/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--skip" type="text" area="true" optional="true" label="Methods to leave out" help="A method's id. Chains that include this method are left out too. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--imputations" type="text" area="true" optional="true" label="Imputations to scan" help="The steps for a workflow's first stage, such as none or impute:knn. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--corrections" type="text" area="true" optional="true" label="QC corrections to scan" help="The steps for a workflow's second stage, such as none or qc-loess. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--transforms" type="text" area="true" optional="true" label="Transforms to scan" help="The steps for a workflow's third stage, such as none or transform:log2. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--normalizations" type="text" area="true" optional="true" label="Normalizations to scan" help="The steps for a workflow's last stage, such as none or pqn. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--out-report-html" type="boolean" checked="false" label="Also give the report as a web page" help="To download. Galaxy shows the PDF, but a web page only if its administrator allows it."/>
        <param argument="--out-recipe" type="boolean" checked="false" label="Also give the recipe" help="The top of the ranking as a recipe."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: compare on ${on_string}"/>
        <data name="recipe_out" format="txt" from_work_dir="out/recipe.yaml" label="recipe: compare on ${on_string}">
            <filter>out_recipe</filter>
        </data>
        <data name="html_report_out" format="html" from_work_dir="out/report.html" label="html report: compare on ${on_string}">
            <filter>out_report_html</filter>
        </data>
        <data name="verdict_out" format="json" from_work_dir="out/verdict.json" label="verdict: compare on ${on_string}"/>
        <data name="findings_out" format="tabular" from_work_dir="out/findings.tsv" label="findings: compare on ${on_string}"/>
        <data name="ranking_out" format="tabular" from_work_dir="out/ranking.tsv" label="ranking: compare on ${on_string}"/>
        <data name="report_out" format="pdf" from_work_dir="out/report.pdf" label="report: compare on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="5">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="candidates" value="pqn&#10;qc-loess+pqn"/>
            </section>
            <section name="roles">
                <param name="design" value="5"/>
            </section>
            <output name="ranking_out">
                <assert_contents>
                    <has_text text="pqn"/>
                    <has_text text="qc-loess+pqn"/>
                </assert_contents>
            </output>
            <output name="verdict_out">
                <assert_contents>
                    <has_text_matching expression="&quot;level&quot;: &quot;(good|caution|bad)&quot;"/>
                </assert_contents>
            </output>
            <output name="report_out">
                <assert_contents>
                    <has_size min="20k"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="candidates" value="pqn&#10;qc-loess+pqn"/>
            </section>
            <section name="by_name">
                <param name="type_column" value="Factor Value[µg] #1 $(pwd)"/>
            </section>
            <section name="roles">
                <param name="design" value="5"/>
            </section>
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

Each method is judged on held-out injections, which are hidden from the method, and is compared with the uncorrected study. Trying all the methods can take a long time.

The methods' ids: `average-replicates`, `blank-subtract`, `concentration`, `filter`, `impute`, `transform`, `autoscale`, `center`, `level`, `pareto`, `range`, `vast`, `by-column`, `contrast`, `cubic-spline`, `cyclic-loess`, `dilution`, `l2`, `li-wong`, `linear-baseline`, `mean`, `median`, `mstus`, `pqn`, `quantile`, `total`, `vsn`, `average-is`, `best-is`, `crmn`, `iswsvr`, `nearest-is`, `nomis`, `single-is`, `batch-normalizer`, `gam`, `gp-drift`, `qc-loess`, `qc-ratio`, `qc-spline`, `qc-svr`, `regression`, `serrf`, `tiger`, `batch-median`, `combat`, `waveica`, `waveica2`, `eigenms`, `hruv`, `rrmix`, `ruv-random`, `ruv-random-cluster`, `ruv2`, `ruv3`, `sva`.

### **Outputs**

- **ranking**: The methods, best first.
- **findings**: How far each finding depends on the method.
- **verdict**: The verdict's level (good, caution or bad), headline, reasons and warnings, as JSON.
- **report**: The verdict and the figures.
- **html report**: The report as a web page.
- **recipe**: The top of the ranking as a recipe.
- **messages**: What was read, which columns were used, and every warning.
    ]]></help>
    <citations>
        <expand macro="citation"/>
    </citations>
</tool>
