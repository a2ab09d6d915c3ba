<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<macros>
    <token name="@TOOL_VERSION@">0.2.0</token>
    <token name="@VERSION_SUFFIX@">0</token>
    <token name="@PROFILE@">25.1</token>
    <token name="@AT;">@</token>
    <xml name="topics">
        <edam_topics>
            <edam_topic>topic_3172</edam_topic>
            <edam_topic>topic_0153</edam_topic>
        </edam_topics>
    </xml>
    <xml name="requirements">
        <requirements>
            <requirement type="package" version="@TOOL_VERSION@">peaknorm</requirement>
            <yield/>
        </requirements>
        <version_command>peaknorm --version</version_command>
    </xml>
    <xml name="citation">
        <citation type="bibtex"><![CDATA[
@misc{peaknorm,
    author = {{The peaknorm developers}},
    title = {peaknorm: remove unwanted variation from peak tables},
    note = {Software, version @TOOL_VERSION@}
}
        ]]></citation>
    </xml>
    <xml name="study_in">
        <param name="dataMatrix" type="data" format="data" label="Peak table (dataMatrix)" help="W4M's data matrix, or one file as your peak picker wrote it. The options for reading a file, such as its sheet, are in the tool Convert."/>
        <param name="sampleMetadata" argument="--samples" type="data" format="tabular,tsv,csv" optional="true" label="Sample table (sampleMetadata)" help="A row for each injection, with its type, batch and order. Leave it out only if the peak table holds these itself."/>
        <param name="variableMetadata" argument="--features" type="data" format="tabular,tsv,csv" optional="true" label="Feature table (variableMetadata)" help="A row for each feature. It marks standards and controls, and is carried on."/>
        <param name="provenance" type="data" format="json" optional="true" label="Provenance of the step before" help="If the matrix comes from a peaknorm tool. It carries the record, and the scale of logs."/>
    </xml>
    <xml name="file_format">
        <param argument="--file-format" type="text" optional="true" label="File format" help="The format is recognised from the file's content, unless you give one of table, mzmine, msdial, xcms, progenesis, compound-discoverer, skyline, long, masshunter, targetlynx, xcalibur, metabolon, biocrates, nightingale, lipidsearch, lipidview, metaboscape, asari, elmaven, openms, serrf, mztab-m, mwtab, maf, or a format that a plugin adds.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="layout">
        <param argument="--layout" type="select" optional="true" label="Layout of a plain table" help="Whether the rows are features or samples, if the ids and headings do not show it.">
            <option value="features-in-rows">features-in-rows</option>
            <option value="samples-in-rows">samples-in-rows</option>
        </param>
    </xml>
    <xml name="header_row">
        <param argument="--header-row" type="integer" value="" optional="true" label="Header row of a plain table" help="The number of the row with the headings, as a spreadsheet shows it.">
            <validator type="in_range" min="1" message="Give a whole number, at least 1."/>
        </param>
    </xml>
    <xml name="id_column">
        <param argument="--id-column" type="text" optional="true" label="Id column of a plain table" help="The name, number or letter of the column that names the rows.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="value_columns">
        <param argument="--value-columns" type="text" area="true" optional="true" label="Columns of values in a plain table" help="The columns that hold intensities, as names, numbers, ranges such as F:AZ, or patterns such as Area*. The other columns are kept as descriptors (metadata). One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="descriptor_columns">
        <param argument="--descriptor-columns" type="text" area="true" optional="true" label="Columns of descriptors in a plain table" help="Columns that are not intensities, such as a weight or a score, by name, number, range or pattern. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="value_rows">
        <param argument="--value-rows" type="text" area="true" optional="true" label="Rows of values in a plain table" help="The rows that hold intensities, as ids, row numbers, ranges such as 5:40, or patterns. Other rows of numbers are left out. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="descriptor_rows">
        <param argument="--descriptor-rows" type="text" area="true" optional="true" label="Rows of descriptors in a plain table" help="Rows under the header that are not intensities, such as a weight or a limit, by id, number, range or pattern. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="injection_column">
        <param argument="--injection-column" type="text" area="true" optional="true" label="Column of injections in a long table" help="A long table has a row for each injection and compound. Give the heading of the column that names the injections, if it is not a usual one. Several columns are joined into one name. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="feature_column">
        <param argument="--feature-column" type="text" area="true" optional="true" label="Column of compounds in a long table" help="The heading of the column that names the compounds in a long table. Further columns, such as an adduct, tell apart the features of one compound. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="sheet">
        <param argument="--sheet" type="text" optional="true" label="Sheet of a workbook" help="The name or number of the sheet that holds the peak table.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="quantity">
        <param argument="--quantity" type="text" optional="true" label="Quantity to read" help="Which quantity to read if an export holds several, such as area and height. The choices are listed when the file is read.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="missing_word">
        <param argument="--missing-word" type="text" area="true" optional="true" label="Further words for a missing value" help="Text or a code, such as -999, that stands in a cell with no measurement. NA, n.d., No Peak, BLQ and the like are already known. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="too_high_word">
        <param argument="--too-high-word" type="text" area="true" optional="true" label="Further words for a value above the upper limit" help="A cell with this text is read as a missing value, and its injection is listed in the feature column aboveLimit. ULOQ, saturated and the like are already known. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="decimal">
        <param argument="--decimal" type="select" optional="true" label="Decimal mark" help="This is needed only if every number could be read both ways, as 1,234 can.">
            <option value="point">point</option>
            <option value="comma">comma</option>
        </param>
    </xml>
    <xml name="encoding">
        <param argument="--encoding" type="text" optional="true" label="Text encoding" help="The encoding of a text file that is not Unicode, such as cp1250 or shift_jis. Without this, such a file is read as cp1252.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="output_format">
        <param argument="--output-format" type="select" label="Output format" help="The three tables of W4M (Workflow4Metabolomics), one workbook, Parquet tables, or a CSV for MetaboAnalyst. The shell and Python can also write AnnData's h5ad.">
            <option value="w4m" selected="true">w4m</option>
            <option value="xlsx">xlsx</option>
            <option value="parquet">parquet</option>
            <option value="metaboanalyst">metaboanalyst</option>
        </param>
    </xml>
    <xml name="safe_names">
        <param argument="--safe-names" type="boolean" checked="false" label="Make names safe for R" help="W4M's tools are written in R, and misread some names. This rewrites ids as R's make.names does, and replaces quotes and # in the metadata. The original ids are kept in a column."/>
    </xml>
    <xml name="sheets">
        <param argument="--sheets" type="text" area="true" optional="true" label="Sheets that are each a study" help="A sheet's name, or `all`. If only one workbook is given, all its sheets are taken. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="type_column">
        <param argument="--type-column" type="data_column" data_ref="sampleMetadata" use_header_names="true" optional="true" label="Sample type column" help="The column that says which injections are pooled QCs, blanks and samples. Without this, a column named sampleType or the like is used. Give none to use no column. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="type_column_by_name">
        <param argument="--type-column" type="text" optional="true" label="Sample type column" help="As in the header of the sampleMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="qc_label">
        <param argument="--qc-label" type="text" area="true" optional="true" label="Label of the QCs" help="How the sample type column names pooled QCs, if not as pool or QC. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="blank_label">
        <param argument="--blank-label" type="text" area="true" optional="true" label="Label of the blanks" help="How the sample type column names blanks, if not as blank. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="keep_failed_pools">
        <param argument="--keep-failed-pools" type="boolean" checked="false" label="Fit on failed QCs too" help="Without this, a QC whose whole signal is over 3-fold higher or lower than that of its neighbours is named in a warning and left out of the fit."/>
    </xml>
    <xml name="dilution_column">
        <param argument="--dilution-column" type="data_column" data_ref="sampleMetadata" use_header_names="true" optional="true" label="Dilution column" help="The amount or dilution factor of each QC in a dilution series. Without this, a column named dilution is used. Give none to use no column. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="dilution_column_by_name">
        <param argument="--dilution-column" type="text" optional="true" label="Dilution column" help="The amount or dilution factor of each QC in a dilution series. Without this, a column named dilution is used. Give none to use no column. As in the header of the sampleMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="batch">
        <param argument="--batch" type="data_column" data_ref="sampleMetadata" use_header_names="true" optional="true" label="Batch column" help="The batch or plate of each injection. Without this, a column named batch or the like is used. Give none to use no column. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="batch_by_name">
        <param argument="--batch" type="text" optional="true" label="Batch column" help="As in the header of the sampleMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="order">
        <param argument="--order" type="data_column" data_ref="sampleMetadata" use_header_names="true" optional="true" label="Injection order column" help="Each injection's place in the run, as a number or as a date and time. Without this, a column named injectionOrder or the like is used. Give none to use no column. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="order_by_name">
        <param argument="--order" type="text" optional="true" label="Injection order column" help="As in the header of the sampleMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="design">
        <param argument="--design" type="data_column" data_ref="sampleMetadata" use_header_names="true" multiple="true" optional="true" label="Biological design columns" help="The groups or quantities under study, such as class or age. These columns are never guessed. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="design_by_name">
        <param argument="--design" type="text" area="true" optional="true" label="Biological design columns" help="As in the header of the sampleMetadata. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="categorical">
        <param argument="--categorical" type="data_column" data_ref="sampleMetadata" use_header_names="true" multiple="true" optional="true" label="Design columns whose numbers are group codes" help="Without this, a design column of numbers is taken as a quantity. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="categorical_by_name">
        <param argument="--categorical" type="text" area="true" optional="true" label="Design columns whose numbers are group codes" help="As in the header of the sampleMetadata. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="replicates">
        <param argument="--replicates" type="data_column" data_ref="sampleMetadata" use_header_names="true" optional="true" label="Replicate column" help="Repeat injections of one specimen, a replicate group, have the same value in this column. Without this, a column named specimen is used. Give none to use no column. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="replicates_by_name">
        <param argument="--replicates" type="text" optional="true" label="Replicate column" help="As in the header of the sampleMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="standards">
        <param argument="--standards" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="Internal standards" help="Give the ids of the internal standards, or a feature column that marks them with 1 and 0, or one that names each feature's internal standard. Without this, a column named internalStandard or ISTD is used. Give none to use no column. Columns are listed once a feature table is chosen. Ids are typed in the section below."/>
    </xml>
    <xml name="standards_by_name">
        <param argument="--standards" type="text" area="true" optional="true" label="Internal standards" help="The name of a column of 1 and 0, or the features' ids. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="controls">
        <param argument="--controls" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="Negative control features" help="Features that the biology does not affect. Give their ids, or a feature column of 1 and 0. Without this, a column named control is used. Give none to use no column. Columns are listed once a feature table is chosen. Ids are typed in the section below."/>
    </xml>
    <xml name="controls_by_name">
        <param argument="--controls" type="text" area="true" optional="true" label="Negative control features" help="The name of a column of 1 and 0, or the features' ids. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="retention">
        <param argument="--retention" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="Retention column" help="The retention index or time of each feature. Without this, a column named retentionIndex or rt is used. Give none to use no column. Columns are listed once a feature table is chosen."/>
    </xml>
    <xml name="retention_by_name">
        <param argument="--retention" type="text" optional="true" label="Retention column" help="As in the header of the variableMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="scale">
        <param argument="--scale" type="select" optional="true" label="Scale of the input" help="If the values are already logarithms, choose which. The result is on the same scale. Intensities are assumed, unless the provenance of an earlier step says otherwise.">
            <option value="intensity">intensity</option>
            <option value="log2">log2</option>
            <option value="ln">ln</option>
            <option value="log10">log10</option>
        </param>
    </xml>
    <xml name="negatives">
        <param argument="--negatives" type="select" label="Negative intensities" help="Negative values, such as a blank subtraction can leave, are either refused or set to zero, which means not detected.">
            <option value="refuse" selected="true">refuse</option>
            <option value="zero">zero</option>
        </param>
    </xml>
    <xml name="seed">
        <param argument="--seed" type="integer" value="0" label="Random seed" help="The same input and seed give the same output.">
            <validator type="in_range" min="0" max="4294967295" message="Give a whole number, at least 0, at most 4294967295."/>
        </param>
    </xml>
    <xml name="subject">
        <param argument="--subject" type="data_column" data_ref="sampleMetadata" use_header_names="true" optional="true" label="Subject column" help="The person, animal or pair that each sample is from, if there are several samples of each. Tests and trials then allow for that. Never guessed. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="subject_by_name">
        <param argument="--subject" type="text" optional="true" label="Subject column" help="The person, animal or pair that each sample is from, if there are several samples of each. Tests and trials then allow for that. Never guessed. As in the header of the sampleMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="time">
        <param argument="--time" type="data_column" data_ref="sampleMetadata" use_header_names="true" optional="true" label="Time point column" help="The visit or time point of each sample, not when it was injected. It becomes part of the design. Never guessed. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="time_by_name">
        <param argument="--time" type="text" optional="true" label="Time point column" help="The visit or time point of each sample, not when it was injected. It becomes part of the design. Never guessed. As in the header of the sampleMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
</macros>
