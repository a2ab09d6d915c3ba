<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_ruv_random_cluster" name="peaknorm RUV-random for clustering" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Refine RUV-random by alternating it with k-means, for exploratory clustering</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <edam_operations>
        <edam_operation>operation_3435</edam_operation>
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
{ peaknorm run ruv-random-cluster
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
    -o out
    --out-factors out/factors.tsv
    --out-removed out/removed.tsv
    --out-control-features out/control_features.tsv
    --out-membership out/membership.tsv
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
        <section name="method" title="Settings" expanded="true">
            <param argument="--clusters" type="integer" value="2" label="Clusters" help="How many groups k-means looks for. Choose it from the result of ruv-random.">
                <validator type="in_range" min="2" message="Give a whole number, at least 2."/>
            </param>
            <param argument="--components" type="integer" value="" optional="true" label="Number of components" help="How many factors to remove (k). By default, as many are removed as explain 95% of the controls' variance, up to half the number of controls and at most 10.">
                <validator type="in_range" min="1" message="Give a whole number, at least 1."/>
            </param>
            <param argument="--ridge" type="float" value="" optional="true" label="Ridge (lambda)" help="Larger values remove less. By default, it is chosen by maximum likelihood.">
                <validator type="in_range" min="0" message="Give a number, at least 0."/>
            </param>
            <param argument="--empirical-controls" type="select" label="Find control features from the data" help="In place of given controls, take the internal standards and the features that correlate most with their average.">
                <option value="none" selected="true">none</option>
                <option value="correlation">correlation</option>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs control features; can use internal standards. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="standards"/>
            <expand macro="controls"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="standards_by_name"/>
            <expand macro="controls_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--iterations" type="integer" value="200" label="Iterations" help="How often the clusters and the unwanted variation are estimated in turn.">
                <validator type="in_range" min="1" max="10000" message="Give a whole number, at least 1, at most 10000."/>
            </param>
            <param argument="--update-every" type="integer" value="100" label="Iterations between updates" help="How often W and lambda are estimated again, from all features. 0 is never.">
                <validator type="in_range" min="0" message="Give a whole number, at least 0."/>
            </param>
            <param argument="--control-share" type="float" value="0.3" label="Share of features to use as controls" help="The share of the features to use when controls are found from the data. With 0, only the internal standards are used.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--min-correlation" type="float" value="" optional="true" label="Minimum correlation" help="Instead of a share, use every feature whose correlation with the internal standards' average is above this.">
                <validator type="in_range" min="-1" max="1" message="Give a number, at least -1, at most 1."/>
            </param>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: ruv-random-cluster on ${on_string}"/>
        <data name="membership_out" format="tabular" from_work_dir="out/membership.tsv" label="membership: ruv-random-cluster on ${on_string}"/>
        <data name="control_features_out" format="tabular" from_work_dir="out/control_features.tsv" label="control features: ruv-random-cluster on ${on_string}"/>
        <data name="removed_out" format="tabular" from_work_dir="out/removed.tsv" label="removed: ruv-random-cluster on ${on_string}"/>
        <data name="factors_out" format="tabular" from_work_dir="out/factors.tsv" label="factors: ruv-random-cluster on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: ruv-random-cluster on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: ruv-random-cluster on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: ruv-random-cluster on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: ruv-random-cluster on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="9">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="clusters" value="2"/>
                <param name="components" value="3"/>
            </section>
            <section name="advanced">
                <param name="iterations" value="20"/>
                <param name="update_every" value="10"/>
            </section>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="139"/>
                </assert_contents>
            </output>
            <output name="sampleMetadata_out">
                <assert_contents>
                    <has_n_lines n="139"/>
                    <has_n_columns n="8"/>
                </assert_contents>
            </output>
            <output name="variableMetadata_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="8"/>
                    <has_text text="status_ruv_random_cluster"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;ruv-random-cluster&quot;"/>
                    <has_text text="&quot;clusters&quot;: 2"/>
                    <has_text text="&quot;components&quot;: 3"/>
                    <has_text text="&quot;iterations&quot;: 20"/>
                    <has_text text="&quot;update_every&quot;: 10"/>
                </assert_contents>
            </output>
            <output name="messages">
                <assert_contents>
                    <has_text text="80 features"/>
                </assert_contents>
            </output>
            <output name="factors_out">
                <assert_contents>
                    <has_text_matching expression="\ninj003\t"/>
                </assert_contents>
            </output>
            <output name="membership_out">
                <assert_contents>
                    <has_text_matching expression="\ninj003\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="clusters" value="2"/>
                <param name="components" value="3"/>
            </section>
            <section name="advanced">
                <param name="iterations" value="20"/>
                <param name="update_every" value="10"/>
            </section>
            <section name="by_name">
                <param name="type_column" value="Factor Value[µg] #1 $(pwd)"/>
            </section>
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

RUV-random knows no groups, so it removes some of their difference wherever that resembles the unwanted variation. This form finds groups by k-means, sets their difference aside, and estimates the unwanted variation again. Run `ruv-random` first, and use this only beside it.

**Needs** control features; can use internal standards.

**Use it when** ruv-random shows clusters, and the aim is to see them more clearly.

**Avoid it when** tests or classification follow, or there are no clear clusters. It can make clusters that are not there, and biology other than the clusters can enter W at an update.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **factors**: The factors of unwanted variation (W).
- **removed**: What was subtracted, in natural logs.
- **control features**: Which features served as controls.
- **membership**: The cluster of each injection.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

From the `W`, `lambda` and `alpha` of `ruv-random`, repeat:

    X beta = the k-means centres of Y - W alpha, and 0 for the controls
    W      = U D of Y - X beta, with a new lambda, every so many iterations
    alpha  = (W'W + lambda I)^-1 W'(Y - X beta)

The result is `Y - W alpha`, with each feature's mean restored.

### **Departures from the original**

- The number of components stays the same at an update, where MetNorm asks for a new one.
- k-means has 20 random starts once, and then resumes from the last clusters. It takes Lloyd's
  steps, not Hartigan and Wong's.
- Each feature keeps its level, and missing values are allowed.

### **Checked against**

The paper's Table 2 on its multi-site data (3 components): 0 samples and 3 metabolites misclassified once features are centred. In a simulation it recovers within 3% a group difference that `ruv-random` shrinks by over 8%. It was not compared with MetNorm cell by cell.
    ]]></help>
    <citations>
        <citation type="doi">10.1021/ac502439y</citation>
        <expand macro="citation"/>
    </citations>
</tool>
