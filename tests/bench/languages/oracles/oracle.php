<?php
// The declarations of PHP files, by PHP-Parser.

declare(strict_types=1);

use PhpParser\Node;
use PhpParser\Node\{Expr, Scalar, Stmt};

require 'PhpParser/autoload.php';

function visit(string $path, Node $node, string $containers, bool $isLocal): void
{
    $add = function (Node $at, string $name, string $role, string $form, string $classes) use ($path, $containers, $isLocal) {
        $role = $isLocal && $role === 'member' ? 'neutral' : $role;
        echo implode("\t", [$path, $at->getStartLine(), $role, $form, $name, $classes, $containers]), "\n";
    };
    if ($node instanceof Stmt\Namespace_ && $node->name) {
        $add($node->name, "$node->name {$node->name->getLast()}", 'neutral', 'namespace clause', 'module');
        $containers = "- {$node->name->getLast()}";
    } elseif ($node instanceof Stmt\ClassLike) {
        $isLocal = !$node->name;
        if ($node->name) {
            $add($node->name, "$node->name", 'wanted', 'type', 'type');
            $containers = "$node->name";
        }
    } elseif ($node instanceof Stmt\Function_) {
        $add($node->name, "$node->name", 'wanted', 'function', 'callable');
        [$containers, $isLocal] = ["$containers $node->name", true];
    } elseif ($node instanceof Stmt\ClassMethod) {
        $add($node->name, "$node->name", 'member', 'method', 'callable');
        foreach (array_filter($node->params, fn ($parameter) => $parameter->flags) as $promoted) {
            $add($promoted->var, $promoted->var->name, 'member', 'promoted property', 'value');
        }
        [$containers, $isLocal] = ["$containers $node->name", true];
    } elseif ($node instanceof Expr\Closure || $node instanceof Expr\ArrowFunction) {
        $isLocal = true;
    } elseif ($node instanceof Stmt\PropertyProperty || $node instanceof Stmt\EnumCase) {
        $add($node->name, "$node->name", 'member', $node instanceof Stmt\EnumCase ? 'enum case' : 'property', 'value');
    } elseif ($node instanceof Node\Const_) {
        $add($node->name, "$node->name", str_starts_with($containers, '-') ? 'wanted' : 'member', 'constant', 'value');
    } elseif ($node instanceof Expr\FuncCall && $node->name instanceof Node\Name && "$node->name" === 'define') {
        if (($name = $node->args[0]->value) instanceof Scalar\String_) {
            $add($name, $name->value, $isLocal ? 'neutral' : 'wanted', 'defined constant', 'value macro');
        }
    } elseif ($node instanceof Expr\Assign && $node->var instanceof Expr\Variable && is_string($node->var->name)) {
        $isFunction = $node->expr instanceof Expr\Closure || $node->expr instanceof Expr\ArrowFunction;
        $add($node->var, $node->var->name, $isLocal && !$isFunction ? 'junk' : 'neutral', 'local', 'value');
    } elseif ($node instanceof Node\Param) {
        $add($node->var, $node->var->name, 'junk', 'parameter', 'value');
    } elseif ($node instanceof Stmt\UseUse) {
        $add($node, "{$node->getAlias()}", 'junk', 'import', 'type');
    }
    foreach ($node->getSubNodeNames() as $part) {
        foreach (is_array($node->$part) ? $node->$part : [$node->$part] as $child) {
            if ($child instanceof Node) {
                visit($path, $child, $containers, $isLocal);
            }
        }
    }
}

$parser = (new PhpParser\ParserFactory())->create(PhpParser\ParserFactory::PREFER_PHP7);
foreach (file('php://stdin', FILE_IGNORE_NEW_LINES) as $path) {
    foreach ($parser->parse(file_get_contents($path)) as $statement) {
        visit($path, $statement, '-', false);
    }
}
